// The report's layout. All of its text arrives as JSON strings, which Typst never reads as markup.
#let report = json(bytes(sys.inputs.document))
#let grey = rgb("#5b6472")
#let rule = 0.4pt + rgb("#d5d9e0")
#let tones = (
  met: rgb("#009e73"), not_met: rgb("#c2410c"), error: rgb("#c2410c"),
  not_shown: rgb("#e69f00"), no_data: rgb("#e69f00"), warning: rgb("#e69f00"), info: rgb("#0072b2"),
)

#set document(title: report.title)
#set text(font: report.fonts, size: 8.5pt, lang: report.language)
#set page(
  paper: "a4", margin: (x: 18mm, top: 18mm, bottom: 24mm), footer-descent: 5mm,
  footer: context {
    set text(size: 7pt, fill: grey)
    let (here, last) = (counter(page).get().first(), counter(page).final().first())
    grid(columns: (1fr, auto), gutter: 12pt, report.footer, [#report.words.page #here #report.words.of #last])
  },
  foreground: if report.mark != "" {
    pdf.artifact(rotate(-40deg, text(size: 110pt, weight: "bold", fill: rgb("#c2410c1c"), report.mark)))
  },
)
#show heading: set text(size: 13pt, fill: rgb("#0b4d76"))
#set block(spacing: 8pt)
#show heading: set block(above: 26pt)

#let note(body) = if body != "" { block(above: 5pt, text(size: 7pt, fill: grey, body)) }
#let caption(body) = block(sticky: true, below: 5pt, above: 12pt, strong(body))

#let show-headlines(part) = {
  let count = calc.max(part.items.len(), 1)
  grid(
    // Up to five in a row, and rows of about equal length.
    columns: (1fr,) * calc.ceil(count / calc.ceil(count / 5)), gutter: 4pt, inset: 6pt,
    ..part.items.map(((label, value, remark)) => grid.cell(stroke: rule, breakable: false, {
      block(below: 5pt, text(size: 7.5pt, fill: grey, label))
      text(size: if value.len() > 22 { 8.5pt } else { 11pt }, weight: "bold", value)
      note(remark)
    })),
  )
}

// A small table stays on one page.
#let is-small(part) = part.rows.len() <= 12 and part.rows.flatten().all(cell => cell.len() <= 50)

#let show-table(part) = block(width: 100%, above: 12pt, breakable: not is-small(part), {
  caption(part.title)
  set text(size: part.size * 1pt)
  table(
    columns: part.widths.map(width => width * 1pt),
    align: part.numeric.map(number => if number { right } else { left }),
    stroke: (x, y) => (bottom: rule),
    inset: (x: 4pt, y: 3.5pt),
    fill: (x, y) => if y - 1 == part.marked { rgb("#eaf3fa") },
    table.header(..part.columns.map(label => text(fill: grey, label))),
    ..part.rows.flatten(),
  )
  note(part.note)
})

#let show-figures(part) = grid(
  columns: if part.items.len() == 1 { (70%,) } else { (1fr, 1fr) }, gutter: 8pt,
  ..part.items.map(figure => block(breakable: false, {
    caption(figure.title)
    if figure.file.ends-with("svg") { image(figure.file, width: 100%, alt: figure.title) }
    else { image(figure.file, width: 100%, height: 65mm, fit: "contain", alt: figure.title) }
    note(figure.note)
  })),
)

#let show-facts(facts, ..look) = if facts.len() > 0 {
  grid(
    columns: (26%, 74%), inset: (y: 3pt, right: 6pt), ..look,
    ..facts.map(((label, value)) => (text(fill: grey, label), value)).flatten(),
  )
}

#if report.lab != "" or report.logo != "" {
  block(below: 16pt, stroke: (bottom: rule), inset: (bottom: 8pt), grid(
    columns: (1fr, 50mm), gutter: 8pt,
    { block(below: 6pt, text(size: 12pt, weight: "bold", report.lab)); text(fill: grey, report.address) },
    if report.logo != "" { align(right, image(report.logo, width: 50mm, height: 18mm, fit: "contain", alt: "Logo")) },
  ))
}
#block(below: 8pt, text(size: report.title_size * 1pt, weight: "bold", report.title))
#text(fill: grey, report.subtitle)

#for (number, section) in report.sections.enumerate() {
  if number == 1 { pagebreak() }
  heading(section.title)
  block(sticky: true, note(section.subtitle))
  for (tone, message) in section.alerts {
    let colour = tones.at(tone)
    block(width: 100%, inset: 5pt, spacing: 4pt, fill: colour.lighten(90%), stroke: (left: 2pt + colour), message)
  }
  v(4pt)
  show-facts(section.facts)
  for part in section.blocks {
    if part.type == "text" {
      if part.title != "" { caption(part.title) }
      block(above: if part.title == "" { 10pt } else { 5pt }, part.text)
    }
    else if part.type == "headlines" { show-headlines(part) }
    else if part.type == "table" { show-table(part) }
    else { v(12pt, weak: true); show-figures(part) }
  }
  if number == 0 { block(above: 16pt, breakable: false, show-facts(report.sign_off, stroke: (y: rule))) }
}
#align(center, block(above: 20pt, text(size: 7.5pt, fill: grey, report.words.end)))
