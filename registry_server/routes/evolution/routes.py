"""This part's routes, for the application to find."""

from __future__ import annotations

from fastapi import APIRouter

from registry_server.routes.evolution import api, pages

router = APIRouter()
router.include_router(api.router)
router.include_router(pages.router)
