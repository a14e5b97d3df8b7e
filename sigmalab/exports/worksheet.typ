// A worksheet's layout, in black for a school's copier. All content arrives as JSON strings, never as markup.
#let sheet = json(bytes(sys.inputs.content))
#let hairline = 0.5pt + luma(150)
#let problems-a-page = 2

#set document(title: sheet.title + ": worksheet and answer key", date: none)
#set text(font: "Libertinus Serif", size: 11pt, lang: "en", number-width: "tabular")
#set page(paper: sys.inputs.paper, margin: (x: 2cm, top: 1.7cm, bottom: 2cm))
#show heading.where(level: 1): set text(18pt, weight: "semibold")
#show heading.where(level: 2): set text(12pt, weight: "semibold")

#let blank(label) = [#label #box(width: 1fr, stroke: (bottom: hairline))]

#let problem(number, item) = {
  heading(level: 2)[#number. #item.title]
  par(item.given)
  table(
    columns: item.table.first().len(),
    align: (x, _) => if x == 0 { left } else { right },
    inset: (x: 8pt, y: 4pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt } else { hairline }),
    ..item.table.flatten(),
  )
  enum(numbering: "(a)", ..item.parts.map(part => part.first()))
}

// The sheet's number makes the key, so only the key shows it.
#for (at, version) in sheet.versions.enumerate(start: 1) {
  let pages = version.enumerate(start: 1).chunks(problems-a-page)
  for (side, problems) in pages.enumerate(start: 1) {
    page(footer: text(9pt)[Version #at #h(1fr) Page #side of #pages.len()], {
      if side == 1 { heading[#sheet.title, version #at] }
      block(above: 2em, below: 1.2em, grid(columns: (2fr, 1fr), gutter: 1.5em, blank[Name], blank[Date]))
      if side == 1 { emph(sheet.instruction) }
      for (number, item) in problems {
        problem(number, item)
        v(1fr)
      }
    })
  }
}

#set page(footer: text(9pt)[Answer key to sheet #sheet.number])
= Answer key
#sheet.note
#set text(9.5pt)
#for (at, version) in sheet.versions.enumerate(start: 1) {
  block(breakable: false, above: 1.6em, {
    heading(level: 2)[Version #at]
    grid(
      columns: (1fr, 1fr),
      gutter: 1em,
      ..version.enumerate(start: 1).map(((number, item)) => block(width: 100%, stroke: (top: hairline), inset: (top: 5pt), {
        strong[#number. #item.title]
        enum(numbering: "(a)", ..item.parts.map(part => part.last()))
      })),
    )
  })
}
