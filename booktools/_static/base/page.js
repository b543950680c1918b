// What every script of the book needs. The files in this folder are loaded before the others.
(() => {
  const book = (window.book ??= {});
  const SVG = "http://www.w3.org/2000/svg";
  const LONGEST_WAIT = 20000; // milliseconds

  // An attribute such as `onclick` adds a listener. One that is false or null is left out.
  book.fill = (element, attributes, children = []) => {
    for (const [name, value] of Object.entries(attributes)) {
      if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
      else if (value !== false && value != null) element.setAttribute(name, value);
    }
    element.append(...children.flat());
    return element;
  };
  book.html = (tag, attributes = {}, ...children) => book.fill(document.createElement(tag), attributes, children);
  book.svg = (tag, attributes = {}, ...children) => book.fill(document.createElementNS(SVG, tag), attributes, children);
  book.button = (content, onclick, attributes = {}) => book.html("button", { type: "button", onclick, ...attributes }, content);

  // The same for "/" and "/index.html". It is known once the document has been read.
  book.pageName = () => DOCUMENTATION_OPTIONS.pagename;

  // Formulas and typefaces arrive late, and move everything below them. This promise is kept once
  // they have come, or once it is plain that they will not.
  book.laidOut = Promise.race([
    new Promise((loaded) => addEventListener("load", loaded))
      .then(() => window.MathJax?.startup?.promise)
      .then(() => document.fonts.ready)
      .catch(() => {}),
    new Promise((givenUp) => setTimeout(givenUp, LONGEST_WAIT)),
  ]);
})();
