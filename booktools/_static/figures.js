// Paper gets a figure's wide form, from a phone too. A browser will not wait for an image before
// it prints, so the wide form is fetched once the narrow one has come.
document.addEventListener("DOMContentLoaded", () => {
  for (const picture of document.querySelectorAll(".book-figure picture")) {
    const [source, image] = picture.children;
    const [media, wide] = [source.media, new Image()];
    const fetchWide = () => (wide.src = image.src);
    image.addEventListener("load", fetchWide);
    if (image.complete) fetchWide();
    addEventListener("beforeprint", () => (source.media = "not all"));
    addEventListener("afterprint", () => (source.media = media));
  }
});

// A picture that does not arrive says so. Otherwise an explorer would seem to ignore its slider.
document.addEventListener("DOMContentLoaded", () => {
  for (const picture of document.querySelectorAll(".book-figure picture")) {
    const [source, image] = picture.children;
    function retry() {
      source.setAttribute("srcset", source.getAttribute("srcset"));
      image.setAttribute("src", image.getAttribute("src"));
    }
    const words = "This picture could not be loaded. Check your connection. ";
    const notice = book.html("p", { class: "figure-failure", role: "alert" }, words, book.button("Load it again", retry));
    image.addEventListener("error", () => picture.before(notice));
    image.addEventListener("load", () => notice.remove());
    if (image.complete && image.currentSrc && !image.naturalWidth) picture.before(notice);
  }
});
