"""A Document as plain text, to paste into an e-mail. Paragraphs are not wrapped, and charts are left out."""

from app.files.documents import (
    Annex,
    Banner,
    Block,
    Bullets,
    Cell,
    Document,
    Facts,
    Heading,
    Line,
    Paragraph,
    Table,
)

__all__ = ["text_of"]


def text_of(document: Document) -> str:
    parts = [f"{document.title}: {document.subtitle}", *map(_text, document.blocks)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _text(block: Block) -> str:
    match block:
        case Annex():
            return f"{'-' * 40}\n{block.title}: {block.subtitle}"
        case Banner():
            return f"{block.word}. {block.text}"
        case Heading():
            return block.text.upper()
        case Paragraph():
            return block.text
        case Bullets():
            return "\n".join(f"- {item}" for item in block.items)
        case Facts():
            return "\n".join(f"{label}: {value}" for label, value in block.pairs)
        case Table():
            return "\n".join(_line(block, line) for line in block.lines)
    return ""


def _line(table: Table, line: Line) -> str:
    """Columns would not stay aligned in an e-mail, so each cell follows its heading."""
    first, *rest = map(_cell, line.cells)
    labelled = [
        f"{column.heading.lower()} {text}"
        for column, text in zip(table.columns[1:], rest, strict=True)
        if text
    ]
    return f"- {first}: {'; '.join(labelled)}" + (f"\n  {line.note}" if line.note else "")


def _cell(cell: str | Cell | None) -> str:
    if isinstance(cell, Cell):
        return f"{cell.text} ({cell.beneath})" if cell.beneath else cell.text
    return cell or ""
