// What is wrong with the page of the site, or the deck, that is open: a list of complaints.
async () => {
  await (window.deckReady ?? window.mathReady);
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const problems = all("[data-mjx-error]").map((e) => `math error: ${e.dataset.mjxError}`);
  for (const e of all(".math")) if (!e.querySelector("svg")) problems.push(`not typeset: ${e.textContent}`);

  const root = document.querySelector(".slides, article, body.decks");
  const walker = document.createTreeWalker(root ?? document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode;
    if (!/\$|\\[a-zA-Z([]|\*\*\w|\]\(/.test(data)) continue;
    if (!parentElement.closest("pre, code, script, style, .math, .sig")) problems.push(`raw markup: ${data}`);
  }

  if (!window.Reveal) {
    all("details").forEach((e) => (e.open = true));
    const width = document.documentElement.clientWidth;
    if (document.documentElement.scrollWidth > width) problems.push("the page scrolls sideways");
    const contained = (e) => e !== root && (getComputedStyle(e).overflowX !== "visible" || contained(e.parentElement));
    for (const e of all(":not(svg *, mjx-assistive-mml *)", root)) {
      if (e.getBoundingClientRect().right > width + 1 && !contained(e.parentElement)) {
        problems.push(`too wide: ${e.outerHTML.slice(0, 150)}`);
      }
    }
    return problems;
  }

  document.body.classList.add("measuring");
  for (const [index, slide] of all(".slide").entries()) {
    const complain = (text) => problems.push(`slide ${index + 1}: ${text}`);
    slide.parentElement.hidden = false;
    slide.parentElement.style.display = "block";
    const frame = slide.getBoundingClientRect();
    if (Math.round(frame.width) !== 1280 || Math.round(frame.height) !== 720) complain("is not 1280×720");
    for (const e of all(":not(svg *, mjx-assistive-mml, mjx-assistive-mml *)", slide)) {
      const box = e.getBoundingClientRect();
      if (box.width && (box.right > frame.right || box.bottom > frame.bottom || box.left < frame.left || box.top < frame.top)) {
        complain(`overflows: ${e.outerHTML.slice(0, 100)}`);
      }
    }
    const body = slide.querySelector(".body");
    if (!body) continue;
    if (body.scrollHeight > body.clientHeight + 1) complain("overflows its margins");
    if (!body.textContent.trim() && !body.querySelector("img, .dk-row")) complain("is empty");
    const size = parseFloat(getComputedStyle(body).fontSize);
    if (size < 26 && !slide.closest(".credits")) complain(`has ${size}px type`);
    if (body.querySelector(".dk-picture")?.clientHeight < 380) complain("leaves little room for its picture");
  }
  return problems;
};
