"""The portfolios' pages, for the server to mount."""

from __future__ import annotations

from fastapi import APIRouter

from registry_server.routes.portfolios import actions, dashboard, overview, settings, work_view
from registry_server.routes.portfolios.form import edit_and_save, preview

MODULES = (overview, work_view, actions, settings, dashboard, edit_and_save, preview)

router = APIRouter(include_in_schema=False)
for _module in MODULES:
    router.include_router(_module.router)
