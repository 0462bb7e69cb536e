// One three.js scene across several processes, a window each. The barrier gives them one clock.
//   node examples/three-wall.mjs [tiles] [redis://host]
import { fork } from 'node:child_process';
import { openCanvas } from 'vkpresent/webgpu';

const [count = '3', url] = process.argv.slice(2);
const tiles = Number(count);
const { TILE, WALL } = process.env;

if (TILE === undefined) {
  for (let tile = 0; tile < tiles; tile++)
    fork(import.meta.filename, process.argv.slice(2), {
      env: { ...process.env, TILE: tile, WALL: process.pid },
    });
} else {
  const [width, height] = [240, 270];
  const canvas = await openCanvas({
    title: `Tile ${TILE}`,
    width,
    height,
    x: 30 + TILE * (width + 6),
    y: 80,
    resizable: false,
    globals: true,
    barrier: { group: `wall-${WALL}`, members: tiles, timeoutMs: 2000, url },
  });
  process.on('disconnect', () => canvas.close()).channel.unref();

  const THREE = await import('three/webgpu');
  const renderer = new THREE.WebGPURenderer({ canvas });
  const camera = new THREE.PerspectiveCamera(30, (tiles * width) / height, 0.1, 100);
  camera.position.z = 8;
  camera.setViewOffset(tiles * width, height, TILE * width, 0, width, height);
  const knot = new THREE.Mesh(new THREE.TorusKnotGeometry(1, 0.25, 120, 12), new THREE.MeshNormalMaterial());
  const scene = new THREE.Scene().add(new THREE.Group().add(knot));
  knot.parent.scale.x = tiles;
  scene.background = new THREE.Color(0x10151f);

  // In a barrier this is the set's time, so the tiles show the same moment.
  renderer.setAnimationLoop((time) => {
    knot.rotation.x = time / 1600;
    renderer.render(scene, camera);
  });
}
