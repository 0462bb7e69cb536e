// Fades from blue to red and back, starting with blue.
export function draw(frame, seconds) {
  const red = Math.sin(seconds) ** 2;
  frame.clear([red, 0, 1 - red, 1]);
}
