// The same tests of a canvas for vitest and Jest. `runner` is their `vi` or `jest`.
module.exports = ({ test, expect, afterEach }, runner, { openCanvas }) => {
  const open = () => openCanvas({ target: { kind: 'headless', width: 64, height: 32 }, globals: true });
  const LONG = 100_000;
  afterEach(() => void runner.useRealTimers());

  async function painter(canvas) {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const context = canvas.getContext('webgpu');
    context.configure({ device, format: 'bgra8unorm' });
    return (red) => {
      const texture = context.getCurrentTexture();
      const encoder = device.createCommandEncoder();
      const target = {
        view: texture.createView(),
        loadOp: 'clear',
        storeOp: 'store',
        clearValue: [red / 255, 0, 0, 1],
      };
      encoder.beginRenderPass({ colorAttachments: [target] }).end();
      device.queue.submit([encoder.finish()]);
      return texture;
    };
  }
  const eventOf = (target, type) =>
    new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
  async function redOf(canvas) {
    const blob = await new Promise((resolve) => canvas.toBlob(resolve));
    return (await createImageBitmap(blob)).data[0];
  }

  test.each([
    ['before opening, and are real before closing', true, true],
    ['before opening, and still at closing', true, false],
    ['after opening, and are real before closing', false, true],
    ['after opening, and still at closing', false, false],
  ])(
    "the test's clock steps frames when timers are faked %s",
    async (_, early, realFirst) => {
      if (early) runner.useFakeTimers();
      const canvas = await open();
      const paint = await painter(canvas);
      if (!early) runner.useFakeTimers();
      const [times, textures, start] = [[], new Set(), performance.now()];
      requestAnimationFrame(function step(time) {
        textures.add(paint(times.push(time)));
        requestAnimationFrame(step);
      });
      const presented = eventOf(canvas, 'present');
      for (let frame = 0; frame < 10; frame++) runner.advanceTimersToNextFrame();
      expect([times[9] - times[0], performance.now() - start, textures.size]).toEqual([144, 160, 10]);
      await presented;
      expect([await redOf(canvas), times.length]).toEqual([10, 10]);
      if (realFirst) runner.useRealTimers();
      await canvas.close();
    },
    LONG,
  );

  test(
    'after those, a canvas draws in real time, loads a file, takes a click, and closes',
    async () => {
      await new Promise((resolve) => setTimeout(resolve, 1));
      const canvas = await open();
      const paint = await painter(canvas);
      await new Promise(requestAnimationFrame);
      paint(200);
      await eventOf(canvas, 'present');
      expect([await redOf(canvas), canvas instanceof HTMLCanvasElement, window.innerWidth]).toEqual([
        200,
        true,
        64,
      ]);

      const request = new XMLHttpRequest();
      request.open('GET', '/package.json');
      request.send();
      await eventOf(request, 'load');
      expect(await (await fetch('package.json')).text()).toBe(request.responseText);

      const clicked = eventOf(window, 'pointerdown');
      canvas.dispatchEvent(new PointerEvent('pointerdown', { clientX: 5, clientY: 7, bubbles: true }));
      const { offsetX, pageY, x } = await clicked;
      expect([offsetX, pageY, x]).toEqual([5, 7, 5]);
      await canvas.close();
    },
    LONG,
  );
};
