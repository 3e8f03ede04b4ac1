"""The clients of the training platforms, one folder for each, behind a common protocol.

All knowledge of the platforms' wire formats is in this package.
"""
