// Search results quote the pages by fetching them, which a browser forbids for local files.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

// Accept JupyterLab's anchors, such as #Common-mistakes, and return to the anchor once formulas have their size.
function goToAnchor() {
  const name = decodeURIComponent(location.hash.slice(1));
  const plain = name.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^[-0-9]+|-$/g, "");
  (document.getElementById(name) ?? document.getElementById(plain))?.scrollIntoView({ behavior: "instant" });
}
addEventListener("hashchange", goToAnchor);

// A formula that is too wide shrinks by up to a quarter, and scrolls if that is not enough.
function limitShrinking() {
  for (const svg of document.querySelectorAll('mjx-container[display="true"] > svg[width$="ex"]')) {
    svg.style.minWidth = `${0.75 * parseFloat(svg.getAttribute("width"))}ex`;
  }
}

addEventListener("load", () => window.mathReady?.then(limitShrinking).then(goToAnchor));
