"""Fills in and sends the forms of real pages, as a browser without scripts would."""

from urllib.parse import urldefrag, urljoin

import lxml.html
from django.core.files.uploadedfile import SimpleUploadedFile

PROJECT = "/staff/projects/museum/"


class Screen:
    def __init__(self, client, reply):
        assert reply.status_code == 200
        self.client, self.url = client, reply.wsgi_request.get_full_path()
        self.page = lxml.html.fromstring(reply.text)
        for cell in self.page.iter("td", "th"):
            cell.tail = None  # White space between cells is the source's layout, and never shown.
        self.text = " ".join(self.page.text_content().split())

    @classmethod
    def at(cls, client, url):
        return cls(client, client.get(url, follow=True))

    def follow(self, name):
        (link, *_others) = self.page.xpath("//a[@href][contains(., $name)]", name=name)
        return self.at(self.client, urljoin(self.url, link.get("href")))

    def send(self, name, /, **changes):
        """`name` is a button's text or value. In a field's name, `__` stands for a hyphen."""
        named = "//*[self::button or @type='submit'][contains(., $name) or @value=$name]"
        (button, *_others) = self.page.xpath(named, name=name)
        form = next(button.iterancestors("form"))
        data = dict.fromkeys(form.xpath(".//input[@type='hidden']/@name"), "")
        data |= dict(form.form_values())
        data |= {each.name: each.value.removeprefix("\n") for each in form.iter("textarea")}
        data |= {button.get("name"): button.get("value")} if button.get("name") else {}
        data |= {key.replace("__", "-"): value for key, value in changes.items()}
        url = urldefrag(urljoin(self.url, button.get("formaction") or form.action or "")).url
        send = self.client.post if form.method == "POST" else self.client.get
        return send(url, data, follow=True)

    def press(self, name, /, **changes):
        return Screen(self.client, self.send(name, **changes))

    def value(self, field):
        return self.page.xpath("//*[@name=$field]", field=field)[0].value

    @property
    def sample(self):
        return lxml.html.fromstring(self.page.find(".//iframe").get("srcdoc")).text_content()


def file_of(content, name="records.csv"):
    return SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())


def upload(client, *files, project=PROJECT):
    return Screen.at(client, f"{project}upload/").press("Upload and see", files=list(files))
