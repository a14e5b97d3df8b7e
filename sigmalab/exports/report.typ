// The client report's layout. All content arrives as JSON strings, which Typst never reads as markup.
#let report = json(bytes(sys.inputs.report))
#let accent = rgb(report.accent)
#let shade(colour) = if colour == none { accent } else { rgb(colour) }
#let muted = rgb("#5B6470")
#let pale = accent.lighten(93%)
#let hairline = 0.5pt + rgb("#D5D9DF")

#set document(title: report.title, author: report.firm)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", number-width: "tabular")
#set par(leading: 0.6em, spacing: 0.95em)
#set list(spacing: 0.8em)
#set page(
  paper: report.paper,
  margin: (x: 2cm, top: 1.7cm, bottom: 2.1cm),
  footer: context text(8.5pt, muted, grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    report.footer,
    counter(page).display("1 / 1", both: true),
  )),
)
// A line must never end between a sign and its amount: the loss would read as a gain.
#show regex("[−+][^\\s]{1,20}"): box
#show heading.where(level: 1): it => block(above: 1.6em, below: 0.7em, sticky: true, width: 100%,
  inset: (bottom: 5pt), stroke: (bottom: 0.8pt + accent), text(15pt, accent, weight: "semibold", it.body))
#show heading.where(level: 2): it => block(above: 1.35em, below: 0.7em, sticky: true,
  text(12pt, accent, weight: "semibold", it.body))

// A row is (cells, style, tie). A tie is an unseen cell over several rows, which no page break can part.
#let figures(item) = {
  set text(if item.header.len() > 6 or item.worded > 2 { 0.81em } else { 0.9em })
  let cell(row, words) = table.cell(
    breakable: false,
    fill: if row.style == "group" { pale },
    text(weight: if row.style in ("group", "total") { "semibold" } else { "regular" }, words),
  )
  let mark(row) = if row.style.starts-with("#") { box(circle(radius: 0.28em, fill: rgb(row.style))) + h(0.5em) }
  let tie(row) = if row.tie > 0 { (table.cell(rowspan: row.tie, breakable: false, stroke: none, inset: 0pt)[],) }
  table(
    columns: (0pt, ..item.widths.map(width => if width == 0 { auto } else { width * 1fr })),
    align: (x, y) => (if x <= item.worded { left } else { right }) + (if y == 0 { bottom } else { top }),
    inset: (x, _) => (left: if x == 1 { 3pt } else if item.header.len() > 6 { 4pt } else { 11pt }, right: 3pt, y: 0.4em),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + accent } else { hairline }),
    table.header([], ..item.header.map(((title, colour)) => text(shade(colour), weight: "semibold", title))),
    ..item.rows.map(row => tie(row) + (mark(row) + row.cells.first(), ..row.cells.slice(1)).map(words => cell(row, words))).flatten(),
  )
}

#let picture(item) = image(bytes(item.svg), format: "svg", width: 100%, alt: item.alt)

#let panels(item) = grid(
  columns: (1fr,) * item.columns,
  gutter: 8pt,
  ..item.panels.map(panel => block(breakable: false, stack(
    spacing: 4pt,
    text(shade(panel.colour), weight: "semibold", panel.title),
    picture(panel),
  ))),
)

#let remark(colour, words) = block(width: 100%, inset: (left: 9pt, y: 3pt), stroke: (left: 2pt + colour), words)

#let draw(item) = {
  if item.kind == "lead" { block(above: 1.2em, below: 1em, text(13.5pt, item.text)) }
  if item.kind == "text" { block(sticky: true, item.text) }
  if item.kind == "paragraph" { par(item.text) }
  if item.kind == "small" { block(sticky: item.at("sticky", default: false), text(0.86em, muted, item.text)) }
  if item.kind == "heading" { heading(level: 2, item.text) }
  if item.kind == "section" { heading(level: 1, item.text) }
  if item.kind == "note" { remark(accent, item.text) }
  if item.kind == "warning" { remark(rgb("#C77700"), text(0.9em, item.text)) }
  if item.kind == "list" { list(..item.items) }
  if item.kind == "table" { block(sticky: item.sticky, figures(item)) }
  if item.kind == "chart" { block(sticky: item.at("sticky", default: false), picture(item)) }
  if item.kind == "panels" { block(sticky: true, panels(item)) }
  if item.kind == "together" { block(breakable: false, width: 100%, above: 1.7em, item.blocks.map(draw).join()) }
  if item.kind == "formula" { $ sigma = sqrt(w^top Sigma w) = sqrt(#item.variance thin %^2) = #item.sigma $ }
  // If the first page has run over, its last lines do not get a page to themselves.
  if item.kind == "first page ends" {
    [#metadata(none) <first-page>]
    context if locate(<first-page>).page() == 1 { pagebreak(weak: true) }
  }
}

#block(width: 100%, inset: (bottom: 9pt), stroke: (bottom: 2pt + accent), grid(
  columns: (1fr, auto),
  column-gutter: 1.5em,
  align: (bottom, bottom + right),
  stack(spacing: 9pt, text(22pt, accent, weight: "semibold", report.title), text(11pt, report.subtitle)),
  box(width: if report.firm.len() > 34 { 6cm } else { auto }, stack(
    spacing: 6pt,
    ..if report.logo != none {
      (image(bytes(report.logo.bytes), width: report.logo.width * 1cm, alt: "The firm's logo"),)
    },
    ..if report.firm != "" { (text(11pt, accent, weight: "semibold", report.firm),) },
  )),
))
// The pages after the first are set a little larger or smaller, so that the last is not nearly empty.
#let first = report.blocks.position(item => item.kind == "first page ends") + 1
#for item in report.blocks.slice(0, first) { draw(item) }
#set text(10.5pt * float(sys.inputs.size))
#for item in report.blocks.slice(first) { draw(item) }
#context [#metadata(here().position().y / page.height) <end>]
