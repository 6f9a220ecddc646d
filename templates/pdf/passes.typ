// Holiday passes, each from a new page.

#import "base.typ": *
#show: sheets
#set par(spacing: 0.8em)

#for pass in data.passes {
  pagebreak(weak: true)
  par(text(12pt, accent, strong(data.issuer)))
  block(above: 18pt, below: 18pt, text(26pt, strong(pass.name)))
  pass.about.map(par).join()
  v(8mm)
  grid(
    columns: (62mm, 1fr),
    inset: (y: 9pt, right: 6pt),
    stroke: (top: 0.5pt + edge),
    ..pass.visits.map(cells => cells.map(lines => grid.cell(
      breakable: false,
      (strong(lines.first()), ..lines.slice(1)).join(linebreak()),
    ))).flatten(),
  )
  if pass.visits == () { par(data.no_places) }
  v(8mm)
  par(data.contact)
  par(text(9pt, data.as_of))
}
