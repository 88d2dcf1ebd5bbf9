c = get_config()  # noqa: F821

# The formgrader is a frame inside JupyterLab, and a hub forbids all frames by default.
c.ServerApp.tornado_settings = {"headers": {"Content-Security-Policy": "frame-ancestors 'self'"}}
