// A choice of session or trials on the Compare page changes two parameters of the URL at once.
document.addEventListener("change", ({ target }) => {
  const { setOption, also } = target.dataset;
  if (setOption) window.gaitdash.go({ ...JSON.parse(also), [setOption]: target.value });
});
