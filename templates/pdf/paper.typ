// A plan's decision paper. Each of its two pages shows as many rows of its lists as fit.

#import "base.typ": *
#show: sheets.with(size: 9.5pt, margin: (x: 20mm, top: 18mm, bottom: 22mm))
#set page(footer: context text(8pt, quiet, grid(
  columns: (1fr, auto),
  column-gutter: 2em,
  data.footer,
  counter(page).display("1 / 1", both: true),
)))
#set par(spacing: 0.9em, leading: 0.55em)
#set heading(numbering: (chapter, ..parts) => if parts.pos() == () { str(chapter) })
#show heading.where(level: 1): set text(13pt, accent)
#show heading.where(level: 1): set block(above: 24pt, below: 10pt)
#show heading.where(level: 2): it => block(above: 14pt, below: 7pt, text(9.5pt, it.body))
#set table(inset: (x: 0pt, y: 5pt), column-gutter: 10pt, stroke: none)

#let note(words) = text(8.5pt, quiet, words)

// `list.more.at(n)` says how many are left out after the first n.
#let first(list, most) = list.rows.slice(0, calc.min(most, list.rows.len()))
#let more(list, most) = {
  let words = list.more.at(first(list, most).len())
  if words != "" { block(above: 6pt, note(words)) }
}

#let ruled(head, rows, ..options) = table(
  ..options,
  ..if head.any(each => each != "") { (table.header(..head.map(note)),) },
  ..rows.map(row => (table.hline(stroke: 0.5pt + edge), ..row)).flatten(),
)

#let masthead = {
  grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    align: horizon,
    text(12pt, accent, strong(data.organisation)),
    if data.logo != none {
      box(width: 50mm, align(right, image(bytes(data.logo), height: 14mm, alt: data.organisation)))
    },
  )
  block(above: 8pt, below: 18pt, line(length: 100%, stroke: 1.5pt + accent))
  block(below: 10pt, text(9pt, quiet, tracking: 0.08em, upper(data.kind)))
  block(below: 14pt, text(20pt, strong(data.round)))
  grid(
    columns: (1fr, auto, auto),
    column-gutter: 2.5em,
    row-gutter: 6pt,
    ..data.facts.map(fact => note(fact.first())),
    ..data.facts.map(fact => strong(fact.last())),
  )
  if data.caveats != () {
    block(above: 12pt, stroke: (left: 2pt + tones.warning), inset: 6pt, data.caveats.join(linebreak()))
  }
}

#let asked(part) = {
  heading(part.title)
  block(fill: sunken, radius: 4pt, inset: 10pt, grid(
    columns: (1fr,) * calc.clamp(part.sizes.len(), 1, if part.sizes.len() > 5 { 4 } else { 5 }),
    gutter: 10pt,
    ..part.sizes.map(((label, count)) => [#text(14pt, strong(count)) \ #note(label)]),
  ))
  heading(level: 2, part.goals_title)
  enum(..part.goals)
}

#let chart(part, most) = {
  heading(level: 2, part.title)
  grid(
    columns: (auto, 1fr, auto),
    align: (horizon, horizon, right + horizon),
    column-gutter: 8pt,
    row-gutter: 4pt,
    ..first(part.bars, most).map(bar => (
      text(8.5pt, bar.label),
      box(width: 100%, height: if part.bars.rows.len() > 8 { 10pt } else { 16pt }, {
        let (x, width, target) = bar.shape
        place(horizon, dx: x * 1%, rect(width: width * 1%, height: 75%, radius: 1.5pt, fill: tones.at(bar.tone)))
        if target != none { place(dx: target * 1%, rect(width: 1.2pt, height: 100%, fill: black)) }
      }),
      text(8.5pt, bar.value),
    )).flatten(),
  )
  more(part.bars, most)
  block(above: 7pt, note(part.note))
}

#let outcome(part, most) = {
  heading(part.title)
  ruled(
    ("", "", part.beside),
    part.statements.map(each => (
      circle(radius: 3pt, fill: if each.tone == "" { edge } else { tones.at(each.tone) }),
      text(11pt, strong(each.text)),
      text(8.5pt, each.beside),
    )),
    columns: (auto, 1fr, if part.beside == "" { 0pt } else { 62mm }),
    align: (horizon, horizon, right + horizon),
    inset: (x: 0pt, y: 7pt),
  )
  v(8pt)
  grid(columns: (1fr,) * part.charts.len(), gutter: 2em, ..part.charts.map(each => chart(each, most)))
  block(above: 14pt, text(quiet, part.score))
}

#let rules(part, most) = {
  heading(part.title)
  let mark(is-kept) = if is-kept { text(tones.good, part.kept) } else { text(tones.bad, strong(part.broken)) }
  let all = first(part.rules, 3 * most)
  grid(
    columns: (1fr, 1fr),
    gutter: 2em,
    ..all.chunks(calc.max(1, calc.ceil(all.len() / 2))).map(half => ruled(
      (),
      half.map(((label, is-kept)) => (label, mark(is-kept))),
      columns: (1fr, auto),
      align: (left, right),
    )),
  )
  more(part.rules, 3 * most)
  if part.settings.rows == () { block(above: 10pt, part.no_settings) } else {
    heading(level: 2, part.settings_title)
    ruled(part.settings_head, first(part.settings, most), columns: (2fr, 1fr, 1fr))
    more(part.settings, most)
  }
}

#let exceptions(part, most) = {
  heading(part.title)
  if part.noted.rows == () { par(part.none_noted) } else {
    ruled(part.head, first(part.noted, most), columns: (1fr, 1fr))
    more(part.noted, most)
  }
  if part.others.rows != () {
    heading(level: 2, text(tones.bad, part.others_title))
    ruled((), first(part.others, most), columns: (1fr, 2fr))
    more(part.others, most)
  }
}

#let alternatives(part) = {
  let plans = part.plans.rows
  if plans.len() == 1 { return heading(part.title) + part.alone }
  heading(part.title)
  ruled(
    ("", ..plans.map(plan => [#text(black, strong(plan.name)) \ #plan.status])),
    part.labels.enumerate().map(((row, label)) => (
      label,
      strong(plans.first().values.at(row)),
      ..plans.slice(1).map(plan => plan.values.at(row)),
    )),
    columns: (1fr,) + (if plans.len() > 3 { 24mm } else { 28mm },) * plans.len(),
    align: (left + bottom,) + (right + bottom,) * plans.len(),
  )
  more(part.plans, plans.len())
}

// If even one row of each list is too much, the whole page is set smaller.
#let fitted(page-with) = layout(room => {
  let needs(most) = measure(block(width: room.width, page-with(most))).height
  let most = range(data.most, 1, step: -1).find(most => needs(most) <= room.height)
  if most == none { most = 1 }
  let share = calc.min(1, room.height / needs(most))
  let whole = block(width: room.width, height: needs(most), page-with(most))
  place(scale(share * 100%, origin: top + left, whole))
})

#fitted(most => masthead + asked(data.asked) + outcome(data.outcome, most))
#pagebreak()
#fitted(most => rules(data.rules, most) + exceptions(data.exceptions, most) + alternatives(data.alternatives))
