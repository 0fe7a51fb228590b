// Sets a Document from documents.py. Its strings arrive as data, and are never evaluated.
#let doc = json(bytes(sys.inputs.document))
#let quiet = luma(85)
#let hairline = 0.4pt + luma(190)

#set document(title: doc.title + ": " + doc.subtitle)
#set text(font: "DejaVu Sans", size: 8.5pt, lang: "en", region: "gb")
#set par(leading: 0.55em, spacing: 0.9em)
#set page(paper: "a4", margin: (x: 18mm, top: 18mm, bottom: 22mm), footer: context {
  set text(size: 6.5pt, fill: quiet)
  grid(
    columns: (1fr, auto),
    gutter: 1em,
    [fuelverdict · #doc.title #if doc.reference != "" [· #doc.reference]],
    counter(page).display("1 / 1", both: true),
  )
})
#show heading: set text(size: 10.5pt)
#show heading: set block(above: 1.6em, below: 0.8em)
// A very long word may break anywhere, so that it never runs into the next column.
#let breakable(word) = word.text.clusters().map(box).join()
#show regex("\S{25,}"): word => if word.text.match(regex("^[0-9a-f]{64}$")) == none { breakable(word) } else { word }

#let shade(colour) = if colour != none { rgb(colour) }

#let cell(given) = if type(given) != dictionary { given } else if given.svg != none {
  image(bytes(given.svg), format: "svg", width: 100%)
} else {
  let words = text(weight: if given.strong { "bold" } else { "regular" }, given.text)
  if given.shade != none { box(fill: shade(given.shade), outset: 2.5pt, radius: 1.5pt, words) } else { words }
  if given.beneath != none { linebreak(); text(size: 7pt, fill: quiet, given.beneath) }
}

#let lines(part) = {
  let row(cells) = grid(
    columns: part.columns.map(each => each.width * 1fr),
    align: part.columns.map(each => horizon + if each.right { right } else { left }),
    column-gutter: 8pt,
    ..cells,
  )
  show regex("[0-9.]{8,}"): breakable
  // Each line is one cell, so that a page never parts it from its note.
  table(
    columns: 1fr,
    inset: (x: 0pt, y: 4.5pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt } else { hairline }),
    table.header(text(size: 7pt, weight: "bold", row(part.columns.map(each => each.heading)))),
    ..part.lines.map(line => table.cell(breakable: line.note != none and line.note.len() > 3000, {
      row(line.cells.map(cell))
      if line.note != none { block(above: 4pt, text(size: 7.5pt, fill: luma(50), line.note)) }
    })),
  )
}

#let titled(part) = {
  text(size: 16pt, weight: "bold", part.title)
  block(above: 8pt, below: 12pt, text(size: 10pt, fill: quiet, part.subtitle))
}
#let annex = doc.blocks.position(part => part.kind == "annex")

#titled(doc)

#for (place, part) in doc.blocks.enumerate() {
  set text(size: 9.5pt) if doc.is_letter and (annex == none or place < annex)
  if part.kind == "annex" {
    pagebreak()
    titled(part)
  } else if part.kind == "banner" {
    block(width: 100%, inset: 10pt, fill: shade(part.shade), stroke: (left: 3pt + luma(40), rest: hairline), {
      text(size: 14pt, weight: "bold", part.word)
      block(above: 8pt, text(size: 9.5pt, part.text))
    })
  } else if part.kind == "heading" {
    heading(part.text)
  } else if part.kind == "paragraph" {
    if part.small { block(above: 1.6em, text(size: 7pt, fill: quiet, part.text)) } else { par(part.text) }
  } else if part.kind == "bullets" {
    list(spacing: 0.8em, ..part.items)
  } else if part.kind == "facts" {
    block(above: 1.2em, below: 1.4em, grid(
      columns: (27mm, 1fr, 27mm, 1fr),
      column-gutter: 6pt,
      row-gutter: 6pt,
      ..part.pairs.map(((label, value)) => (text(fill: quiet, label), value)).flatten(),
    ))
  } else if part.kind == "table" {
    let is_short = part.lines.len() <= 2 and part.lines.all(line => line.note == none)
    block(breakable: not is_short, lines(part))
  } else {
    block(breakable: false, above: 1.2em, {
      image(bytes(part.svg), format: "svg", width: 100%, alt: part.caption)
      block(above: 3pt, text(size: 7.5pt, fill: quiet, part.caption))
    })
  }
}
