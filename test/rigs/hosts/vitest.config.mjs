export default { test: { include: ['canvas.vitest.mjs'] } };
