"""Where people reach this service."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from app.platform.settings import Settings

__all__ = ["Site", "ThisSite", "site_of"]


@dataclass(frozen=True)
class Site:
    url: str
    """With no slash at its end."""
    sends_email: bool


async def site_of(request: Request) -> Site:
    """Without the setting, the request's own host serves: the link goes back only to whoever sent it."""
    settings: Settings = request.app.state.settings
    url = settings.public_url or f"{request.url.scheme}://{request.url.netloc}{settings.root_path}"
    return Site(url.rstrip("/"), settings.smtp_url is not None)


ThisSite = Annotated[Site, Depends(site_of)]
