"""Writes ISO 10303-21 text. Knows nothing of CAD."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Token:
    """Text that is written as it is: a reference, an enumeration or a typed value."""

    text: str


Value: TypeAlias = "Token | str | bool | int | float | Sequence[Value] | None"

DERIVED = Token("*")


def enum(name: str) -> Token:
    return Token(f".{name.upper()}.")


def typed(name: str, *values: Value) -> Token:
    """A typed value, or one part of a complex instance."""
    return Token(name + encode(values))


def real(value: float) -> str:
    """Rounds to nine places, which keeps floating-point noise and `-0.` out of the file."""
    return f"{round(value, 9) + 0.0:.9f}".rstrip("0")


def string(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace("'", "''")
    escaped = re.sub(
        r"[^ -~]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", escaped
    )
    return f"'{escaped}'"


def encode(value: Value) -> str:
    match value:
        case None:
            return "$"
        case Token(text):
            return text
        case bool():
            return ".T." if value else ".F."
        case int():
            return str(value)
        case float():
            return real(value)
        case str():
            return string(value)
        case _:
            return f"({','.join(map(encode, value))})"


class Data:
    """A DATA section. Instances are numbered in the order in which they are added."""

    def __init__(self) -> None:
        self._records: list[str] = []

    def add(self, entity: str, *attributes: Value) -> Token:
        return self.add_text(typed(entity, *attributes).text)

    def add_complex(self, *parts: Token) -> Token:
        """Adds a complex instance, with its parts in the order that the standard requires."""
        return self.add_text(f"({''.join(sorted(part.text for part in parts))})")

    def add_text(self, record: str) -> Token:
        self._records.append(record)
        return Token(f"#{len(self._records)}")

    def exchange_file(self, header: Sequence[Token]) -> str:
        lines = [
            "ISO-10303-21",
            "HEADER",
            *(entity.text for entity in header),
            "ENDSEC",
            "DATA",
            *(f"#{number}={record}" for number, record in enumerate(self._records, 1)),
            "ENDSEC",
            "END-ISO-10303-21",
        ]
        return "".join(f"{line};\n" for line in lines)
