// Sizes the figures before they are drawn, so that the summary takes one A4 page and the pages
// after it are full. On other paper the blocks still break between figures.
{
  const PAGE_PX = 990;
  // Figures shrink further if that lets a condition end on the page.
  const [LEAST, LEAST_TO_END, MOST] = [0.85, 0.77, 1.45];
  const heightOf = (parts) => parts.reduce((sum, part) => sum + part.getBoundingClientRect().height, 0);
  const rowsOf = (parts) => parts.flatMap((part) => [...part.querySelectorAll(".figures")]);
  const chartsPx = (parts) => heightOf(rowsOf(parts).map((row) => row.querySelector(".chart")));
  const fits = (parts, room, least = LEAST) => heightOf(parts) - (1 - least) * chartsPx(parts) <= room;

  const fill = (parts, room, most = MOST) => {
    const wanted = 1 + (room - heightOf(parts)) / chartsPx(parts);
    const factor = Math.min(Math.max(wanted, LEAST_TO_END), most);
    for (const chart of parts.flatMap((part) => [...part.querySelectorAll(".chart")])) {
      chart.style.height = `${Math.floor(chart.offsetHeight * factor)}px`;
    }
  };

  // Return how much of its last page the summary takes, if the next section is to follow on it.
  const fitSummary = (summary) => {
    if (!summary.matches(".alone")) return heightOf([summary]) % PAGE_PX;
    const tighten = (room) => {
      summary.classList.remove("tight", "tighter");
      return ["alone", "tight", "tighter"].some((step) => {
        summary.classList.add(step);
        return fits([summary], room);
      });
    };
    if (tighten(PAGE_PX)) {
      fill([summary], PAGE_PX);
      return 0;
    }
    tighten(PAGE_PX + heightOf([...summary.querySelectorAll(".typed")]) - 60);
    fill([summary], PAGE_PX);
    summary.classList.remove("alone");
    return heightOf([summary]) % PAGE_PX;
  };

  const used = fitSummary(document.querySelector(".summary"));
  const sheets = document.querySelectorAll(".sheet");
  for (const sheet of sheets) fill([sheet], PAGE_PX, 1.8);
  // A line or a row that moves to the next page takes room that no measurement here shows.
  let room = PAGE_PX - (used && !sheets.length ? used + 50 : 0);
  let page = [];
  for (const block of document.querySelectorAll(".blocks > div")) {
    const ends = !block.nextElementSibling?.querySelector(".continued");
    if (!fits([...page, block], room, ends ? LEAST_TO_END : LEAST)) {
      fill(page, room);
      block.classList.toggle("opens-page", page.length > 0);
      [page, room] = [[], PAGE_PX];
    }
    page.push(block);
  }
  fill(page, room, 1);
}
