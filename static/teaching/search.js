// Narrows a rating sheet to the courses that have every word typed. The others are hidden, and still saved.
for (const search of document.querySelectorAll(".course-search")) {
  const [field, count] = search.children;
  const folded = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  const cards = [...document.getElementById("courses").children];
  const courses = [...document.querySelectorAll(".course")].map((course) => [course, folded(course.dataset.words)]);
  const hasFault = (part) => !!part.querySelector(".errorlist");

  field.addEventListener("input", (event) => {
    event.stopPropagation(); // a search is nothing to save
    const words = folded(field.value).split(/\s+/).filter(Boolean);
    const found = new Set(courses.filter(([, text]) => words.every((word) => text.includes(word))).map(([course]) => course));
    for (const [course] of courses) course.hidden = !found.has(course) && !hasFault(course);
    for (const card of cards) {
      card.hidden = !card.querySelector(".course:not([hidden])");
      if (card.matches("details")) card.open = words.length > 0 || hasFault(card);
    }
    count.textContent = words.length ? `${count.dataset.found} ${found.size}` : "";
  });
  field.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  search.hidden = false;
}
