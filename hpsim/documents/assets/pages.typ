// Sets the pages that documents/pdf.py describes. All texts arrive as strings in JSON, so none is read as markup.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#1F2933")
#let muted = rgb("#566270")
#let rule = rgb("#C9CFD6")
#let accent = rgb("#0072B2")

#set document(title: data.title, author: data.author)
#set text(font: "Libertinus Serif", size: 11pt, fill: ink, lang: data.language, number-width: "tabular")
#set par(spacing: 0.9em)
#set list(spacing: 0.6em, marker: text(fill: accent, "•"))
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 18mm, bottom: 22mm),
  footer: context text(size: 8pt, fill: muted, grid(
    columns: (1fr, auto),
    data.footer, counter(page).display("1 / 1", both: true),
  )),
)

#let title(words) = if words != "" { block(above: 1.5em, below: 0.7em, sticky: true, strong(text(size: 1.08em, words))) }
#let note(words) = if words != "" { block(above: 0.7em, text(size: 0.82em, fill: muted, words)) }
#let named(words, colour) = if colour == none { words } else {
  grid(columns: 2, column-gutter: 0.45em, box(fill: rgb(colour), width: 0.6em, height: 0.65em, radius: 1pt), words)
}

// The columns have their shares of the width, but none is narrower than its numbers or its longest word.
#let columns-of(it, width) = {
  let rows = it.rows.filter(cells => cells.len() == it.headings.len())
  let least = it.headings.enumerate().map(((x, heading)) => {
    let cells = rows.map(row => row.at(x))
    let unbroken = if x < it.text_columns { cells.map(each => each.split(regex("[ \u{200B}]"))).flatten() } else { cells }
    let pieces = (..heading.split(" ").map(each => text(size: 0.92em, each)), ..unbroken)
    calc.max(..pieces.dedup().map(each => measure(each).width)) + (if x == 0 { 2em } else { 0.9em }).to-absolute()
  })
  let spare = width - least.sum()
  let wanted = it.widths.zip(least).map(((share, own)) => calc.max(width * share / it.widths.sum() - own, 0pt))
  least.zip(wanted).map(((own, more)) => if spare > 0pt { own + spare * (more / wanted.sum()) } else { own / 1pt * 1fr })
}

#let table-of(it) = {
  let count = it.headings.len()
  let has-head = it.headings.any(each => each != "")
  let row(cells, colour) = if cells.len() == 1 { (table.cell(colspan: count, strong(cells.first())),) } else {
    (named(cells.first(), colour), ..cells.slice(1))
  }
  title(it.title)
  set text(size: 0.88em)
  layout(room => table(
    columns: columns-of(it, room.width),
    align: (x, y) => (if x < it.text_columns { left } else { right }) + (if has-head and y == 0 { bottom } else { top }),
    inset: (x: 0.4em, y: 0.33em),
    stroke: (x, y) => (bottom: if has-head and y == 0 { 0.7pt + ink } else { 0.3pt + rule }),
    ..if has-head { (table.header(..it.headings.map(each => text(size: 0.92em, fill: muted, each))),) },
    ..it.rows.zip(it.colours).map(((cells, colour)) => row(cells, colour)).flatten(),
  ))
  note(it.note)
}

#let bars-of(it) = {
  title(it.title)
  set text(size: 0.9em)
  set par(leading: 0.4em)
  let bar(row) = {
    let colour = rgb(row.colour)
    let part(share, fill) = box(width: 100% * share, height: 1.15em, fill: fill)
    stack(dir: ltr, part(row.shares.at(0), colour), part(row.shares.at(1), colour.lighten(60%)))
  }
  grid(
    columns: (2fr, 3fr, auto), column-gutter: 0.8em, row-gutter: 0.75em, align: (left + horizon, left + horizon, right + horizon),
    ..it.rows.map(row => (row.name, bar(row), strong(row.total))).flatten(),
  )
  note(it.note)
}

#let shown(it) = if it.kind == "Heading" {
  block(above: 1.4em, below: 0.8em, heading(level: 2, text(size: 1.15em, fill: accent, it.words)))
} else if it.kind == "Text" {
  par(it.words)
} else if it.kind == "Lead" {
  block(above: 0.8em, below: 1em, text(size: 1.25em, it.words))
} else if it.kind == "Points" {
  title(it.title)
  block(below: 1.3em, text(size: 0.95em, list(..it.sentences)))
} else if it.kind == "Warnings" {
  block(above: 1.3em, width: 100%, fill: rgb("#FFF6D6"), stroke: (left: 2.5pt + rgb("#E69F00")), inset: 0.8em, {
    block(below: 0.6em, strong(it.title))
    text(size: 0.92em, list(..it.sentences))
  })
} else if it.kind == "Highlights" {
  block(above: 1.2em, grid(
    columns: it.figures.map(_ => 1fr), column-gutter: 0.6em, fill: rgb("#F3F6F9"), inset: (x: 0.7em, y: 0.35em),
    ..it.figures.map(each => pad(top: 0.4em, text(size: 0.85em, fill: muted, each.at(0)))),
    ..it.figures.map(each => strong(text(size: 1.45em, each.at(1)))),
    ..it.figures.map(each => pad(bottom: 0.4em, text(size: 0.85em, fill: muted, each.at(2)))),
  ))
} else if it.kind == "Table" {
  table-of(it)
} else if it.kind == "Bars" {
  bars-of(it)
} else if it.kind == "Drawing" {
  title(it.title)
  layout(room => context {
    // A wide drawing reaches into the margins, so that its text stays large enough to read.
    let drawn(width) = image(bytes(it.svg), format: "svg", width: width)
    let (width, height) = measure(drawn(auto))
    let zoom = calc.min(0.9, (room.width + 22mm) / width, 24em.to-absolute() / height)
    pad(x: -11mm, align(center, drawn(zoom * width)))
  })
} else if it.kind == "Signatures" {
  block(above: 4.2em, grid(
    columns: it.labels.map(_ => 1fr), column-gutter: 1.5em, stroke: (top: 0.5pt + ink), inset: (top: 0.4em),
    ..it.labels.map(each => text(size: 0.85em, fill: muted, each)),
  ))
}

#let cover = {
  grid(
    columns: (1fr, auto), column-gutter: 1.5em, align: (left + bottom, right + top),
    heading(level: 1, text(size: 1.3em, data.title)),
    if data.logo != none { box(width: 50mm, height: 18mm, align(right, image(data.logo, height: 100%, fit: "contain"))) },
  )
  block(above: 1em, below: 1.4em, width: 100%, stroke: (y: 0.5pt + rule), inset: (y: 0.7em), grid(
    columns: (auto, 1fr), column-gutter: 1.5em, row-gutter: 0.6em,
    ..data.cover.map(((label, words)) => (text(fill: muted, label), words)).flatten(),
  ))
}

// A page's content never runs over. It gets the largest type that fits, and is scaled down if even the smallest does not.
#let fitted(body) = layout(room => {
  let sized(size) = block(width: room.width, text(size: size, body))
  let size = (11pt, 10.5pt, 10pt, 9.5pt, 9pt, 8.5pt, 8pt).find(each => measure(sized(each)).height <= room.height)
  if size != none { sized(size) } else {
    let small = box(sized(8pt))
    scale(99% * (room.height / measure(small).height), origin: top + left, reflow: true, small)
  }
})

#for (number, blocks) in data.pages.enumerate() {
  pagebreak(weak: true)
  fitted((if number == 0 { cover }) + blocks.map(shown).join())
}
