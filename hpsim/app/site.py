"""The Shiny app, and the routes by which files come and go."""

import asyncio
import mimetypes
import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

from shiny import App, Inputs, Outputs, Session, reactive, ui
from shiny.render.renderer import Renderer
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route

from hpsim.app import screen
from hpsim.app.actions import act
from hpsim.app.downloads import RESULTS, download
from hpsim.app.tabs import ANSWERS_EVERY_S, Tab, Tabs
from hpsim.app.uploads import LARGEST_UPLOAD_MB, TOO_LARGE
from hpsim.app.wording import speaking
from hpsim.app.workspace import Refusal

ASSETS = Path(__file__).with_name("assets")
# Windows takes these from its registry, where any program may have changed them. A browser ignores a wrong type.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class patched(Renderer[dict[str, Any]]):
    """An output whose HTML is patched into the page, so that a slider in the hand and the focus stay where they are."""

    async def transform(self, value: dict[str, Any]) -> Any:
        return value


def site(tabs: Tabs) -> Starlette:
    """Return all routes."""
    for ending, media_type in MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)

    def server(input: Inputs, output: Outputs, session: Session) -> None:
        changes, drawn = reactive.value(0), reactive.value("")

        async def publish() -> None:
            async with reactive.lock():
                with reactive.isolate():
                    changes.set(changes() + 1)
                    drawn.set(tab().document)
                await reactive.flush()

        @reactive.calc
        def tab() -> Tab:
            joined = tabs.join(input.tab(), publish)
            session.on_ended(joined.leave)
            return joined

        @reactive.effect(priority=1)
        @reactive.event(input.actions)
        def _() -> None:
            for action in input.actions():
                act(tab(), action)
            if any("gesture" not in action for action in input.actions()):  # a slider's run will redraw the page
                changes.set(changes() + 1)

        @output(suspend_when_hidden=False)
        @patched
        def page() -> dict[str, Any]:
            changes()
            return screen.state(tab())

        @output(suspend_when_hidden=False)
        @patched
        def document() -> dict[str, Any]:
            drawn()
            return {"document": tab().document}

    async def upload(request: Request) -> Response:
        name, uploads = request.query_params.get("name", ""), tabs.find(request.path_params["tab"]).work.uploads
        if int(request.headers.get("content-length", 0)) > LARGEST_UPLOAD_MB * 1e6:
            return PlainTextResponse(TOO_LARGE, 413)
        path = uploads.place_for(name)
        try:
            is_whole = await _received(request, path)
        except ClientDisconnect:
            is_whole = False
        if not is_whole:
            path.unlink()
            return PlainTextResponse(TOO_LARGE, 413)
        uploads.admit(name, path)
        return Response(status_code=204)

    async def hand_out(request: Request) -> Response:
        tab, query = tabs.find(request.path_params["tab"]), request.query_params
        await tab.idle()
        what, language = query.get("what", ""), query.get("language", tab.language)
        while what in RESULTS and tab.project and tab.project.reckoner.is_running:
            await asyncio.sleep(ANSWERS_EVERY_S)
        try:
            name, content = await asyncio.to_thread(download, tab, what, language)
        except Refusal as error:
            with speaking(tab.language):
                return PlainTextResponse(tab.work.worded(error), 422)
        disposition = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}", "X-Name": quote(name)}
        return Response(content, media_type="application/octet-stream", headers=disposition)

    app = App(ui.page_html(screen.frame()), server, static_assets={"/assets": ASSETS / "static"})
    routes = [
        Route("/", lambda _: HTMLResponse(_without_inline_scripts(app))),
        Route("/plotly.js", lambda _: FileResponse(_plotly_script(), media_type=MEDIA_TYPES[".js"])),
        Route("/upload/{tab}", upload, methods=["POST"]),
        Route("/download/{tab}", hand_out),
        Mount("/", app),
    ]
    return Starlette(routes=routes)


async def _received(request: Request, path: Path) -> bool:
    """Write a request's body to a new file, and tell whether it kept within the limit."""
    with path.open("xb") as file:
        async for chunk in request.stream():
            if file.tell() + len(chunk) > LARGEST_UPLOAD_MB * 1e6:
                return False
            file.write(chunk)
    return True


def _without_inline_scripts(app: App) -> str:
    """Return the page without the script that turns on Shiny's spinners. The guard lets no inline script run."""
    assert isinstance(app.ui, dict)
    return re.sub(r"<script>.*?</script>", "", app.ui["html"], flags=re.DOTALL)


def _plotly_script() -> Path:
    spec = find_spec("plotly")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).with_name("package_data") / "plotly.min.js"
