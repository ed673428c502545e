// Draws the charts once, without toolbars, at the size at which they print.
{
  const { scale, charts } = JSON.parse(document.getElementById("charts").textContent);
  const config = { staticPlot: true, displayModeBar: false, showSendToCloud: false };
  const drawn = [...document.querySelectorAll(".chart")].map(async (frame, index) => {
    const plot = frame.appendChild(document.createElement("div"));
    const layout = { ...charts[index].layout, height: frame.offsetHeight / scale };
    await Plotly.newPlot(plot, charts[index].data, layout, config);
    plot.style.transform = `scale(${scale})`;
  });
  Promise.all(drawn).then(() => (document.body.dataset.drawn = "true"));
}
