from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from catalog.formats import oai_dc
from catalog.formats.xml_text import tag
from catalog.oai.arguments import ProtocolError, checked_arguments
from catalog.oai.verbs import Provider
from catalog.records.addresses import base_url
from catalog.records.changes import seen_until


@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
def oai(request: HttpRequest) -> HttpResponse:
    # Taken before any record is read, since harvesters ask for what changed from then on.
    moment, base = seen_until(), base_url(request)
    echoed: dict[str, str] = {}
    try:
        echoed = checked_arguments(request.POST if request.method == "POST" else request.GET)
        answer = Provider(echoed, base).answer()
    except ProtocolError as error:
        answer = tag("error", str(error), code=error.code)
    reply = oai_dc.reply_start(base, moment, echoed) + answer + oai_dc.REPLY_END
    return HttpResponse(reply, "text/xml; charset=utf-8")
