// The client report's layout. All content arrives as JSON strings, which Typst never reads as markup.
#let report = json(bytes(sys.inputs.report))
#let navy = rgb("#17375E")
#let muted = rgb("#5B6470")
#let pale = rgb("#F2F5F9")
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
  inset: (bottom: 5pt), stroke: (bottom: 0.8pt + navy), text(15pt, navy, weight: "semibold", it.body))
#show heading.where(level: 2): it => block(above: 1.35em, below: 0.7em, sticky: true,
  text(12pt, navy, weight: "semibold", it.body))

// A row is (cells, style, tie). A tie is an unseen cell over several rows, which no page break can part.
#let figures(item) = {
  set text(if item.header.len() > 6 or item.worded > 2 { 8.5pt } else { 9.5pt })
  let cell(row, words) = table.cell(
    breakable: false,
    fill: if row.style == "group" { pale },
    text(weight: if row.style == "" { "regular" } else { "semibold" }, words),
  )
  let tie(row) = if row.tie > 0 { (table.cell(rowspan: row.tie, breakable: false, stroke: none, inset: 0pt)[],) }
  table(
    columns: (0pt, ..item.widths.map(width => if width == 0 { auto } else { width * 1fr })),
    align: (x, y) => (if x <= item.worded { left } else { right }) + (if y == 0 { bottom } else { top }),
    inset: (x, _) => (left: if x == 1 { 3pt } else if item.header.len() > 6 { 4pt } else { 11pt }, right: 3pt, y: 3.8pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + navy } else { hairline }),
    table.header([], ..item.header.map(((title, shade)) => text(rgb(shade), weight: "semibold", title))),
    ..item.rows.map(row => tie(row) + row.cells.map(words => cell(row, words))).flatten(),
  )
}

#let picture(item) = image(bytes(item.svg), format: "svg", width: 100%, alt: item.alt)

#let panels(item) = grid(
  columns: (1fr,) * item.columns,
  gutter: 8pt,
  ..item.panels.map(panel => block(breakable: false, stack(
    spacing: 4pt,
    text(rgb(panel.colour), weight: "semibold", panel.title),
    picture(panel),
  ))),
)

#let remark(colour, words) = block(width: 100%, inset: (left: 9pt, y: 3pt), stroke: (left: 2pt + colour), words)

#let draw(item) = {
  if item.kind == "lead" { block(above: 1.2em, below: 1em, text(13.5pt, item.text)) }
  if item.kind == "text" { block(sticky: true, item.text) }
  if item.kind == "paragraph" { par(item.text) }
  if item.kind == "small" { block(sticky: item.at("sticky", default: false), text(9pt, muted, item.text)) }
  if item.kind == "heading" { heading(level: 2, item.text) }
  if item.kind == "section" { heading(level: 1, item.text) }
  if item.kind == "note" { remark(navy, item.text) }
  if item.kind == "warning" { remark(rgb("#C77700"), text(9.5pt, item.text)) }
  if item.kind == "list" { list(..item.items) }
  if item.kind == "table" { block(sticky: item.sticky, figures(item)) }
  if item.kind == "chart" { block(sticky: item.at("sticky", default: false), picture(item)) }
  if item.kind == "panels" { block(sticky: true, panels(item)) }
  if item.kind == "together" { block(breakable: false, width: 100%, above: 1.7em, item.blocks.map(draw).join()) }
  if item.kind == "formula" { $ sigma = sqrt(w^top Sigma w) = sqrt(#item.variance thin %^2) = #item.sigma $ }
  if item.kind == "break" { pagebreak(weak: true) }
  // If the first page has run over, its last lines do not get a page to themselves.
  if item.kind == "first page ends" {
    [#metadata(none) <first-page>]
    context if locate(<first-page>).page() == 1 { pagebreak(weak: true) }
  }
}

#block(width: 100%, inset: (bottom: 9pt), stroke: (bottom: 2pt + navy), grid(
  columns: (1fr, auto),
  column-gutter: 1.5em,
  align: (bottom, bottom + right),
  stack(spacing: 9pt, text(22pt, navy, weight: "semibold", report.title), text(11pt, report.subtitle)),
  box(width: if report.firm.len() > 34 { 6cm } else { auto }, stack(
    spacing: 6pt,
    ..if report.logo != none {
      (image(bytes(report.logo.bytes), width: report.logo.width * 1cm, alt: "The firm's logo"),)
    },
    ..if report.firm != "" { (text(11pt, navy, weight: "semibold", report.firm),) },
  )),
))
#for item in report.blocks { draw(item) }
