"""Reads a report back."""

import base64
import json
import re
from html.parser import HTMLParser

import numpy as np


class Page(HTMLParser):
    """What a reader sees, the figures' data, and all but the charting library."""

    def __init__(self, source):
        super().__init__()
        self.tags, self.words, self.scripts, self.styles = [], [], [], []
        self.feed(source)
        self.text = " ".join(self.words)
        self.charts = json.loads(self.scripts[0])["charts"] if self.scripts else []
        own = source.replace(self.scripts[1], "") if self.scripts else source
        self.own = re.sub(r'"bdata":"[^"]*"', "", own)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        {"script": self.scripts, "style": self.styles}.get(self.lasttag, self.words).append(data)

    def handle_endtag(self, tag):
        self.lasttag = ""

    @property
    def summary(self):
        """The text of page one."""
        return Page(self.own[self.own.index("<main>") : self.own.index('class="blocks"')]).text

    def row(self, label):
        """Return the other cells of the first table row that begins with this label."""
        cells = re.search(f"<tr><td>{re.escape(label)}</td>(.*?)</tr>", self.own)[1]
        return [re.sub("<.*?>", "", cell) for cell in cells.split("</td>")[:-1]]

    def curves(self, title):
        """Return how many single strides each chart of this title draws."""
        titles = re.findall("<figcaption>(.*?)</figcaption>", self.own)
        charts = [chart for own, chart in zip(titles, self.charts, strict=True) if own == title]
        thin = ([t for t in c["data"] if t.get("line", {}).get("width") == 1] for c in charts)
        return [sum(_pieces(trace["y"]) for trace in traces) for traces in thin]


def _pieces(array):
    known = np.isfinite(np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"]))
    return int((known[:-1] & ~known[1:]).sum())
