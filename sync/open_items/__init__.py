"""A problem's life from night to night, and who is to hear of it. No network, disk or clock."""
