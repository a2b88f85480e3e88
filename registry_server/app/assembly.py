"""The application's routes and background jobs, each listed once."""

from __future__ import annotations

from fastapi import FastAPI

from registry_server.routes import metrics
from registry_server.routes.api import routes as api
from registry_server.routes.evolution import routes as evolution
from registry_server.routes.harvesting import routes as harvesting
from registry_server.routes.linked_data import routes as linked_data
from registry_server.routes.oai import routes as oai
from registry_server.routes.portfolios import routes as portfolios
from registry_server.routes.sqi import routes as sqi
from registry_server.routes.web import routes as web
from registry_server.services.harvesting import jobs as harvest_jobs
from registry_server.services.linked_data import jobs as enrichment_jobs
from registry_server.store.conformance import revalidate
from registry_server.store.handle import Services
from registry_server.store.jobs import JobRunner

JOBS = revalidate.JOBS | harvest_jobs.JOBS | enrichment_jobs.JOBS


def install_routes(app: FastAPI) -> None:
    """Routes are tried in this order."""
    api.install(app)
    for module in (oai, sqi, metrics, harvesting, linked_data, evolution, portfolios):
        app.include_router(module.router)
    web.install(app)


def job_runner(services: Services) -> JobRunner:
    return JobRunner(services, JOBS)
