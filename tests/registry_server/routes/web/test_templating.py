import re

from registry_server.routes.web.templating import ROOT, fingerprint


def test_each_static_file_that_a_template_names_is_there():
    texts = (path.read_text(encoding="utf-8") for path in ROOT.rglob("*.html"))
    names = {name for text in texts for name in re.findall(r"static\(['\"](.+?)['\"]\)", text)}
    assert len({fingerprint(name) for name in names}) == len(names) > 5
