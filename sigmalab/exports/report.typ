// The client report's layout. All content arrives as JSON strings, which Typst never reads as markup.
#let report = json(bytes(sys.inputs.report))
#let navy = rgb("#17375E")
#let muted = rgb("#5B6470")
#let hairline = 0.5pt + rgb("#D5D9DF")

#set document(title: report.title, author: report.firm)
#set text(font: "Libertinus Serif", size: 11pt, lang: "en", number-width: "tabular")
#set par(leading: 0.65em, spacing: 1.1em)
#set list(spacing: 0.9em)
#set page(
  paper: report.paper,
  margin: (x: 2cm, top: 2cm, bottom: 2.3cm),
  footer: context text(9pt, muted, grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    report.footer,
    counter(page).display("1 / 1", both: true),
  )),
)
#show heading.where(level: 1): it => block(above: 1.7em, below: 0.8em, sticky: true, width: 100%,
  inset: (bottom: 5pt), stroke: (bottom: 0.8pt + navy), text(16pt, navy, weight: "semibold", it.body))
#show heading.where(level: 2): it => block(above: 1.7em, below: 0.8em, sticky: true,
  text(12pt, navy, weight: "semibold", it.body))

#let cards(items) = grid(
  columns: (1fr,) * items.len(),
  column-gutter: 6pt,
  fill: rgb("#F2F5F9"),
  inset: 8pt,
  ..items.map(card => stack(
    spacing: 6pt,
    text(9.5pt, muted, card.label),
    ..card.values.map(line => box(text(14pt, rgb(line.colour), weight: "semibold", line.value)) + " " + text(8.5pt, muted, line.mix)),
  )),
)

#let figures(item) = block(breakable: item.rows.len() > 14, {
  set text(9.5pt)
  table(
    columns: (1fr,) + (auto,) * (item.header.len() - 1),
    align: (x, _) => if x == 0 { left } else { right },
    inset: (x, _) => (left: if x == 0 { 0pt } else { 20pt }, right: 0pt, y: 4pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + navy } else { hairline }),
    table.header(..item.header.map(title => text(navy, weight: "semibold", title))),
    ..item.rows.flatten().map(cell => table.cell(breakable: false, cell)),
  )
})

#let draw(item) = {
  if item.kind == "lead" { block(above: 1.4em, below: 1.1em, text(14pt, item.text)) }
  if item.kind == "text" { block(sticky: true, item.text) }
  if item.kind == "paragraph" { par(item.text) }
  if item.kind == "small" { par(text(9pt, muted, item.text)) }
  if item.kind == "heading" { heading(level: 2, item.text) }
  if item.kind == "section" { heading(level: 1, item.text) }
  if item.kind == "note" { block(width: 100%, above: 1.3em, inset: (left: 10pt, y: 3pt), stroke: (left: 2pt + navy), item.text) }
  if item.kind == "list" { text(10pt, list(..item.items)) }
  if item.kind == "cards" { block(breakable: false, sticky: true, above: 1.2em, cards(item.cards)) }
  if item.kind == "table" { figures(item) }
  if item.kind == "chart" { block(image(bytes(item.svg), format: "svg", width: 100%, alt: item.alt)) }
  if item.kind == "formula" { $ sigma = sqrt(w^top Sigma w) = sqrt(#item.variance thin %^2) = #item.sigma $ }
  if item.kind == "break" { pagebreak(weak: true) }
}

#block(width: 100%, fill: navy, inset: 16pt, text(white, stack(
  spacing: 11pt,
  ..if report.firm != "" { (text(12pt, report.firm),) },
  text(24pt, weight: "semibold", report.title),
  text(11pt, report.subtitle),
)))
#for item in report.blocks { draw(item) }
