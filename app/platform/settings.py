"""Settings, read from environment variables prefixed FUELVERDICT_. docs/operations.md describes each."""

import re
from pathlib import Path
from typing import Annotated, Literal

from pydantic import (
    BeforeValidator,
    Field,
    FilePath,
    IPvAnyNetwork,
    SecretStr,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from app.platform.smtp import SmtpServer


def _split(given: object) -> object:
    return [each.strip() for each in given.split(",") if each.strip()] if isinstance(given, str) else given


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="FUELVERDICT_", env_ignore_empty=True, hide_input_in_errors=True
    )

    database_url: str = Field(default_factory=lambda: f"sqlite:///{Path.cwd() / 'fuelverdict.db'}")
    database_connections: int | None = Field(None, ge=2)
    keep_alive: int = Field(5, ge=1)
    admin_key: SecretStr | None = None
    require_key: bool = False
    rate_limit: int = Field(30_000, ge=0)
    cors_origins: Annotated[list[str], NoDecode, BeforeValidator(_split)] = []
    trusted_proxies: Annotated[list[IPvAnyNetwork], NoDecode, BeforeValidator(_split)] = []
    root_path: str = Field("", pattern=r"^(/[\w.~-]+)*$")
    log_level: Literal["info", "warning", "error"] = "info"
    send_webhooks: bool = True
    webhook_networks: Annotated[list[IPvAnyNetwork], NoDecode, BeforeValidator(_split)] = []
    webhook_proxy: SecretStr | None = None
    public_url: str | None = Field(None, pattern=r"^https?://[^\s/?#@]+(/[\w.~-]+)*/?$")
    mail_from: str | None = Field(None, pattern=r"^[^\r\n@]+@[^\r\n@]+$")
    mail_limit: int = Field(200, ge=1)
    smtp_ca_file: FilePath | None = None
    smtp_url: SecretStr | None = None

    @field_validator("webhook_proxy")
    @classmethod
    def _is_a_proxy(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not re.fullmatch(r"https?://(\S+@)?[\w.:\[\]-]+/?", url.get_secret_value()):
            raise ValueError("write it as http://HOST:PORT or http://USER:PASSWORD@HOST:PORT")
        return url

    @field_validator("smtp_url")
    @classmethod
    def _can_send(cls, url: SecretStr | None, info: ValidationInfo) -> SecretStr | None:
        if url:
            SmtpServer.at(url.get_secret_value())
            if not (info.data.get("mail_from") and info.data.get("public_url")):
                raise ValueError("e-mail needs FUELVERDICT_MAIL_FROM and FUELVERDICT_PUBLIC_URL too")
        return url
