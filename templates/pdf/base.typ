// What all PDFs share. `data` holds the values that were given to `render_pdf`.

#let data = json(bytes(sys.inputs.data))

// As in static/placet/placet.css.
#let (accent, quiet, edge, sunken) = ("#0c6b5d", "#5a6461", "#c9c7be", "#f3f2ed").map(rgb)
#let tones = ("": accent, good: rgb("#1d6b35"), warning: rgb("#b87500"), bad: rgb("#ab2a22"), quiet: quiet)

#let sheets(size: 11pt, margin: 20mm, body) = {
  set document(title: data.title)
  set page(paper: "a4", margin: margin)
  set text(font: "Noto Sans", size: size, fill: rgb("#1c2523"), lang: sys.inputs.language)
  // A word that may be longer than its line breaks anywhere, in the scripts whose letters stand apart.
  show regex("[\\p{Latin}\\p{Greek}\\p{Cyrillic}\\d_]{30,}"): word => word.text.clusters().map(box).join()
  body
}
