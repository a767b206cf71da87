const search = document.getElementById("search");
const count = document.getElementById("count");
const plain = (text) => text.normalize("NFD").replace(/[\u0300-\u036f-]/g, "").toLowerCase();
const groups = Array.from(document.querySelectorAll(".group"), (group) => ({
  group,
  cases: Array.from(group.children, (article) => ({ article, text: plain(article.dataset.search) })),
}));

function filter() {
  const words = plain(search.value).split(/\s+/).filter(Boolean);
  let found = 0;
  let all = 0;
  for (const { group, cases } of groups) {
    const before = found;
    for (const { article, text } of cases) {
      const fits = words.every((word) => text.includes(word));
      if (article.hidden === fits) article.hidden = !fits;
      if (fits) found += 1;
    }
    all += cases.length;
    group.hidden = found === before;
  }
  count.textContent = words.length ? `${found} of ${all} match "${search.value}"` : "";
}

search.addEventListener("input", filter);
search.form.addEventListener("submit", (event) => event.preventDefault());
search.form.hidden = false;
// A finding leads to its case even if the search has hidden that.
document.getElementById("findings").addEventListener("click", (event) => {
  if (event.target.closest("a") && search.value) {
    search.value = "";
    filter();
  }
});
