"""A private JupyterLab on the loopback address, for a browser to open."""

import json
import os
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

PATIENCE = 300  # seconds; only a failing test waits this long
_SETTINGS = {
    # Otherwise only the cells in view are drawn.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@contextmanager
def jupyter_lab(root, home):
    """Serve the folder `root`, keeping all state in `home`. Yield a function from file to URL."""
    names = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    names += ["JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    folders = {name: home / name.lower() for name in names}
    for name, values in _SETTINGS.items():
        path = folders["JUPYTERLAB_SETTINGS_DIR"] / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex()
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--port=0", f"--ServerApp.root_dir={root}"),
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LanguageServerManager.autodetect=False",
    ]
    environment = os.environ | {name: str(folder) for name, folder in folders.items()}
    environment["JUPYTER_TOKEN"] = token
    log = home / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    try:
        port = _port(server, folders["JUPYTER_RUNTIME_DIR"], log)
        yield lambda name: f"http://127.0.0.1:{port}/doc/tree/{name}?token={token}"
    finally:
        server.terminate()
        with suppress(subprocess.TimeoutExpired):
            server.wait(60)
        server.kill()


def _port(server, runtime, log):
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        # The file appears once the port is bound, and may be caught half written.
        with suppress(StopIteration, ValueError):
            return json.loads(next(runtime.glob("jpserver-*.json")).read_text())["port"]
        with suppress(subprocess.TimeoutExpired):
            server.wait(0.1)
    raise AssertionError(f"JupyterLab did not start:\n{log.read_text()}")


def open_notebook(page, url):
    """Open a notebook, and wait until its kernel can run cells."""
    page.set_default_timeout(PATIENCE * 1000)
    page.goto(url)
    page.wait_for_function("""() => {
        const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
        return kernel?.connectionStatus === "connected" && kernel.status === "idle";
    }""")


def run_all_cells(page):
    """Start every cell of the open notebook."""
    page.evaluate("() => { window.jupyterapp.commands.execute('notebook:run-all-cells'); }")
