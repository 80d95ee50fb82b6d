"""/healthz, for balancers and monitors."""

from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from catalog.search import Unavailable
from catalog.search.engines.configured import engine
from catalog.search.index import sync
from catalog.support import presence


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """200 as long as record pages can be served, so that a balancer keeps the node."""
    jobs = _job_runner_state()
    try:
        latest = sync.latest_position()
    except Error:
        facts = {"status": "down", "database": "down", "search": "unknown", "jobs": jobs}
        return JsonResponse(facts, status=503)
    try:
        index = "ok" if engine().snapshot().position == latest else "behind"
    except Unavailable:
        index = "unavailable" if latest.change else "ok"
    status = "degraded" if index == "unavailable" or jobs == "down" else "ok"
    return JsonResponse({"status": status, "database": "ok", "search": index, "jobs": jobs})


def _job_runner_state() -> str:
    if presence.is_present(presence.JOB_RUNNER):
        return "ok"
    return "down" if presence.was_announced(presence.JOB_RUNNER) else "never-started"
