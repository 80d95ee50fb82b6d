from urllib.parse import urlsplit

import pytest

from catalog.files import images
from tests.catalogue import content, put


@pytest.mark.needs("libmagic")
@pytest.mark.standalone
def test_the_validator_passes_at_level_2(shared, live_server):
    # It loads libmagic, which the quick tier must do without.
    from iiif_validator import validator

    name = images.keep(shared / "data/iiif/67352ccc-d1b0-11e1-89ae-279075081939.png")
    number = put({"A1": content(title="色塊", images=[name])})["A1"]
    suite = validator.TestSuite(validator.ValidationInfo())
    checks = [check for check, about in suite.list_tests("3.0").items() if about["level"] <= 2]
    server, failures = urlsplit(live_server.url).netloc, {}
    for check in checks:
        result = validator.ImageAPI(name, server, f"iiif/{number}", "http", "", "3.0", debug=False)
        suite.run_test(check, result)
        if fault := result.exception:
            failures[check] = (result.urls, fault.got, fault.expected)
    assert len(checks) > 30
    assert not failures
