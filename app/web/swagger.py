"""Swagger UI, served with no internet: the daily operations first, and a file before its options."""

from fastapi import FastAPI
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse

__all__ = ["ASSETS", "DAILY_TAGS", "add_swagger_ui"]

ASSETS = "/static-offline-docs"
DAILY_TAGS = ("Judge a report", "Claims", "Stored reports", "Disputes", "Reading a file", "Limit tables")
_PARAMETERS = {
    "validatorUrl": None,
    "defaultModelsExpandDepth": 0,
    "filter": True,
    "persistAuthorization": True,
}


def add_swagger_ui(app: FastAPI, prefix: str) -> None:
    @app.get("/docs", include_in_schema=False)
    def swagger_ui() -> HTMLResponse:
        page = get_swagger_ui_html(
            openapi_url=f"{prefix}/openapi.json",
            title=f"{app.title} - Swagger UI",
            swagger_js_url=f"{prefix}{ASSETS}/swagger-ui-bundle.js",
            swagger_css_url=f"{prefix}{ASSETS}/swagger-ui.css",
            swagger_favicon_url=f"{prefix}/static/icon.svg",
            swagger_ui_parameters=_PARAMETERS,
        )
        ours = f'<link rel="stylesheet" href="{prefix}/static/swagger.css"></head>'
        return HTMLResponse(bytes(page.body).decode().replace("</head>", ours, 1))
