// Sets the tree that pdf.py makes of a report's HTML.
#let report = json("report.json")

#set document(title: report.title)
#set page(paper: "a4", margin: (x: 19mm, y: 20mm), footer: context text(8pt, luma(100))[
  #report.title #h(1fr) #counter(page).display("1 / 1", both: true)
])
#set text(font: "Libertinus Serif", size: 11pt, hyphenate: false)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(21pt)
#show heading.where(level: 2): set text(15pt)
#show heading.where(level: 3): set text(12pt)

#let below(node, ..tags) = if type(node) == str { () } else if node.tag in tags.pos() { (node,) } else {
  node.children.map(child => below(child, ..tags)).flatten()
}

#let render(node, dark: black) = {
  if type(node) == str { return node }
  let (tag, attributes) = (node.tag, node.attributes)
  let inner(parent, dark: dark) = parent.children.map(child => render(child, dark: dark)).join(default: [])
  if tag in ("h1", "h2", "h3") {
    // The first screen and the last section each start a page.
    let sections = below(report, "h2")
    if node in (sections.first(), sections.last()) { pagebreak(weak: true) }
    heading(level: int(tag.at(1)), inner(node))
  } else if tag == "p" { par(inner(node)) }
  else if tag == "ul" { list(..below(node, "li").map(inner)) }
  else if tag in ("b", "strong") { strong(inner(node)) }
  else if tag == "em" { emph(inner(node)) }
  else if tag == "small" { text(0.85em, inner(node)) }
  else if tag == "big" { box(inset: (y: 3pt), text(19pt, dark, weight: "bold", inner(node))) }
  else if tag == "br" { linebreak() }
  else if tag == "code" { raw(node.children.join()) }
  else if tag == "pre" {
    let lines = node.children.join().trim().split("\n")
    // Three columns, each ending at the first empty line after its third.
    let cuts = (0, 1, 2, 3).map(third => calc.ceil(third * lines.len() / 3))
    let ends = cuts.map(cut => if cut == 0 { 0 } else { cut + (lines.slice(cut) + ("",)).position(line => line == "") })
    let columns = ends.windows(2).map(((from, to)) => lines.slice(from, to).join("\n", default: "").trim())
    grid(columns: (1fr,) * 3, gutter: 1em, ..columns.map(column => text(8.5pt, raw(column))))
  } else if tag == "img" {
    block(sticky: true, image(attributes.src, width: 100%, alt: attributes.alt))
  } else if tag == "table" and attributes.at("class", default: "") == "panels" {
    let cells = below(node, "td").map(cell => inner(cell, dark: rgb(attributes.data-dark)))
    set text(10pt)
    grid(columns: (1fr,) * cells.len(), fill: rgb(attributes.data-pale), inset: 10pt, ..cells)
  } else if tag == "table" {
    let rows = below(node, "tr").map(row => below(row, "th", "td").map(inner))
    set text(9.5pt)
    block(breakable: rows.len() > 15, table(
      columns: rows.first().len(),
      stroke: (bottom: 0.4pt + luma(200), rest: none),
      table.header(..rows.first().map(strong)),
      ..rows.slice(1).flatten(),
    ))
  } else { inner(node) }
}

#for (node, next) in (report.children + ("",)).windows(2) {
  let introduces = type(node) != str and node.tag == "p" and below(node, "em") == () and below(next, "table") != ()
  if introduces { block(sticky: true, render(node)) } else { render(node) }
}
