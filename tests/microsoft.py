"""An imitation of Microsoft's login and of Graph's sendMail, on loopback."""

from base64 import b64decode
from contextlib import contextmanager
from urllib.parse import parse_qsl

import pytest
from starlette.applications import Starlette
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from sync.system.http_server import serving
from tests.mailbox import Received

SECRET = "s3cret~in.the-url"


def error(status, code, message, **headers):
    return JSONResponse({"error": {"code": code, "message": message}}, status, headers)


class Microsoft:
    """Issues tokens and takes MIME mail, after first giving any replies that a test has queued."""

    def __init__(self):
        self.reset()

    def reset(self):
        self.logins, self.mails, self.paths, self.replies = [], [], [], []
        self.token = None

    async def log_in(self, request):
        form = dict(parse_qsl((await request.body()).decode()))
        self.logins.append((request.path_params["tenant"], form["grant_type"], form["client_id"]))
        secret = form.get("client_secret") or form["refresh_token"]
        if secret != SECRET:
            words = f"AADSTS7000215: Invalid client secret {secret}.\r\nTrace ID: 1"
            return JSONResponse({"error": "invalid_client", "error_description": words}, 401)
        self.token = f"token-{len(self.logins)}"
        return JSONResponse({"access_token": self.token, "expires_in": 3599})

    async def send_mail(self, request):
        if request.headers["Authorization"] != f"Bearer {self.token}":
            return error(401, "InvalidAuthenticationToken", "The token is expired.")
        if self.replies:
            return self.replies.pop(0)
        assert request.headers["Content-Type"] == "text/plain"
        self.paths.append(request.url.path)
        self.mails.append(Received.parse([], b64decode(await request.body(), validate=True)))
        return Response(status_code=202)


@contextmanager
def imitating_microsoft():
    """Yields the imitation, while Apprise is pointed at it."""
    microsoft = Microsoft()
    routes = [
        Route("/{tenant}/token", microsoft.log_in, methods=["POST"]),
        Route("/v1.0/{mailbox:path}/sendMail", microsoft.send_mail, methods=["POST"]),
    ]
    with serving(Starlette(routes=routes)) as url, pytest.MonkeyPatch.context() as patch:
        plugin = "apprise.plugins.office365.NotifyOffice365"
        patch.setattr(f"{plugin}.graph_url", url)
        patch.setattr(f"{plugin}.auth_url", url + "/{tenant}/token")
        patch.setattr(f"{plugin}.personal_auth_url", url + "/consumers/token")
        yield microsoft
