"""The notes under a table or a plot that stands for several designs."""

import re
from collections.abc import Mapping


def joined_notes(notes: Mapping[str, str]) -> str:
    """Return the sentences that all designs share, and then each design's own after its label."""
    sentences = {design: re.split(r"(?<=\.) (?=[A-Z0-9<∞])", note) for design, note in notes.items()}
    shared = [text for text in next(iter(sentences.values())) if all(text in s for s in sentences.values())]
    own = {
        design: " ".join(text for text in texts if text not in shared) for design, texts in sentences.items()
    }
    return " ".join([*shared, *(f"{design}: {text}" for design, text in own.items() if text)]).strip()
