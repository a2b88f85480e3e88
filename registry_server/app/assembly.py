"""The application's routes and background jobs, each listed once."""

from __future__ import annotations

from fastapi import FastAPI

from registry_server.routes import metrics
from registry_server.routes.api import routes as api
from registry_server.routes.entrystore import routes as entrystore
from registry_server.routes.evolution import api as evolution_api
from registry_server.routes.evolution import pages as evolution_pages
from registry_server.routes.harvesting import api as harvesting_api
from registry_server.routes.harvesting import pages as harvesting_pages
from registry_server.routes.linked_data import routes as linked_data
from registry_server.routes.oai import routes as oai
from registry_server.routes.portfolios import (
    actions,
    batch_actions,
    batch_pages,
    dashboard,
    field_lists,
    overview,
    settings,
    trash,
    work_view,
)
from registry_server.routes.portfolios.form import edit_and_save, preview
from registry_server.routes.sqi import routes as sqi
from registry_server.routes.standards import pages as standards_pages
from registry_server.routes.web import routes as web
from registry_server.services import standards
from registry_server.services.batches import jobs as batch_jobs
from registry_server.services.harvesting import jobs as harvest_jobs
from registry_server.services.linked_data import jobs as enrichment_jobs
from registry_server.store.editing import revalidate
from registry_server.store.jobs import JobRunner
from registry_server.store.transaction import Store

JOBS = revalidate.JOBS | harvest_jobs.JOBS | enrichment_jobs.JOBS | standards.JOBS | batch_jobs.JOBS
PORTFOLIO_PAGES = (
    overview,
    work_view,
    actions,
    batch_actions,
    batch_pages,
    settings,
    field_lists,
    trash,
    dashboard,
    edit_and_save,
    preview,
)


def install_routes(app: FastAPI) -> None:
    """Routes are tried in this order."""
    entrystore.install(app)
    api.install(app)
    for module in (oai, sqi, metrics, linked_data, evolution_api, evolution_pages):
        app.include_router(module.router)
    for module in (harvesting_pages, harvesting_api, standards_pages, *PORTFOLIO_PAGES):
        app.include_router(module.router, include_in_schema=False)
    web.install(app)


def job_runner(store: Store) -> JobRunner:
    return JobRunner(store, JOBS)
