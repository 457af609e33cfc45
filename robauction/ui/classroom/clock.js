// Counts down from `data.seconds`. The server closes the round, whatever this shows.

export default function ({ parentElement, data }) {
  const face = parentElement.querySelector("[role=timer]");
  if (face.seconds !== data.seconds) Object.assign(face, { seconds: data.seconds, ends: Date.now() + 1000 * data.seconds });
  const draw = () => {
    const left = Math.max(0, Math.ceil((face.ends - Date.now()) / 1000));
    face.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    face.classList.toggle("late", left <= 10);
  };
  draw();
  clearInterval(face.ticker);
  face.ticker = setInterval(draw, 200);
  return () => clearInterval(face.ticker);
}
