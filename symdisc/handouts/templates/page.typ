// The page of a PDF handout. The body that pandoc writes is added at the end.
#let settings = json(bytes(sys.inputs.settings))
#let compact = settings.compact
#let ink = rgb("#1f3a5f")
#let indent = if compact { 0.4em } else { 1.4em }

// No date, so that the same input gives the same bytes.
#set document(title: settings.title, date: none)
#set text(font: "New Computer Modern", size: if compact { 8.5pt } else { 10.5pt }, lang: "en")
#set text(font: ("New Computer Modern", "Libertinus Serif"))
#set par(leading: 0.62em, spacing: if compact { 0.8em } else { 1em })
#set page(
  paper: settings.paper,
  margin: if compact { (x: 12mm, top: 12mm, bottom: 16mm) } else { (x: 24mm, y: 22mm) },
  columns: if compact { 2 } else { 1 },
  footer: context text(size: 8pt, fill: luma(90), grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    settings.title, counter(page).display("1 / 1", both: true),
  )),
)

#show heading: set text(fill: ink)
#show heading.where(level: 1): it => block(
  width: 100%,
  above: if compact { 1.3em } else { 2em },
  below: 0.8em,
  sticky: true,
  breakable: false,
  stroke: (bottom: 0.5pt + ink),
  inset: (bottom: 0.35em),
  text(size: if compact { 9.5pt } else { 12pt }, it.body),
)
#show heading.where(level: 2): set text(size: if compact { 8.5pt } else { 10.5pt })
#show heading.where(level: 2): set block(above: 1.5em, below: 0.9em)
#let sect = sym.inter // pandoc still writes the old name
#let aside(words) = h(1fr) + box(text(size: 0.85em, weight: "regular", words))

#show link: set text(fill: ink)
#show raw.where(block: true): set block(inset: (left: indent))
#show quote.where(block: true): set block(above: 0.9em, below: 1em)
#show quote.where(block: true): it => block(
  width: 100%,
  breakable: it.body.has("children") and it.body.children.len() > 40,
  fill: luma(246),
  stroke: (left: 1.5pt + ink),
  inset: (x: 0.7em, y: 0.7em),
  it.body,
)
#show figure.caption: set text(size: 0.9em)
#set figure(numbering: none)
#show figure.where(kind: table): it => it.body
#show table: set align(left)
#set table(
  inset: (x: 0.6em, y: if compact { 0.45em } else { 0.6em }),
  stroke: (x, y) => (bottom: if y == 0 { 0.6pt } else { 0.3pt + luma(190) }),
)
#set table.hline(stroke: 0.6pt)
#show table.cell: set align(horizon)
// A row is as tall as the fractions in it.
#show table: it => {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  show math.equation: box
  show math.frac: math.display
  show math.mat: math.display
  it
}
#show math.equation.where(block: true): set align(left)
#show math.equation.where(block: true): set par(leading: 0.75em)
#set math.mat(row-gap: 0.45em, column-gap: 0.9em)

// An empty block would not end the run of blocks that stick to it.
#let room(height) = block(height: height, width: 100%, breakable: false, sym.space.nobreak)

// Typst lets mathematics run off the page in silence, so measure it and leave a record.
#let fitted(kind, heading, body) = block(above: 0.9em, below: 1.25em, layout(size => {
  let is-table = kind == "A table"
  let natural = measure(body).width
  // Words in a table can wrap; its formulas cannot.
  let needed = if is-table {
    measure({
      show table.cell: it => { show regex("[^ ]*( [^ ]*){3,}"): "wrapped text"; it }
      body
    }).width
  } else { natural }
  if needed > size.width {
    let excess = calc.ceil(100 * (needed / size.width - 1))
    [#metadata((kind: kind, heading: heading, page: here().page(), excess: excess))<too-wide>]
    scale(size.width / needed * 100%, reflow: true, box(width: needed, body))
  } else {
    let short = measure(body, width: size.width).height < 8cm
    let left = calc.max(0pt, calc.min(indent.to-absolute(), size.width - natural))
    block(breakable: not short, inset: (left: left), body)
  }
}))

#let opening = block(width: 100%, below: 1.4em, {
  block(below: 0.9em, text(size: if compact { 14pt } else { 18pt }, weight: "bold", fill: ink, settings.title))
  for line in settings.details { block(spacing: 0.9em, line) }
})
#if compact { place(top, scope: "parent", float: true, clearance: 1.6em, opening) } else { opening }

