// three.js in a window. Drag to orbit, and scroll to zoom. It needs the packages three, webgpu and sharp.
import { openCanvas } from 'vkpresent/webgpu';

const canvas = await openCanvas({
  title: 'Knot',
  width: 640,
  height: 360,
  pacing: 'latency',
  globals: true,
  root: new URL('.', import.meta.url),
});

// From here on it is what a page would have.
const THREE = await import('three/webgpu');
const { OrbitControls } = await import('three/addons/controls/OrbitControls.js');

const renderer = new THREE.WebGPURenderer({ canvas, antialias: true });
const camera = new THREE.PerspectiveCamera(40, 1, 0.1, 100);
camera.position.set(0, 1.5, 6);
const scene = new THREE.Scene();
scene.background = new THREE.Color(0x10151f);

const map = await new THREE.TextureLoader().loadAsync('tiles.png');
map.colorSpace = THREE.SRGBColorSpace;
map.wrapS = map.wrapT = THREE.RepeatWrapping;
map.repeat.set(18, 2);
scene.add(
  new THREE.Mesh(
    new THREE.TorusKnotGeometry(1, 0.36, 160, 24),
    new THREE.MeshStandardMaterial({ map, roughness: 0.3 }),
  ),
);
const sun = new THREE.DirectionalLight(0xffffff, 2.5);
sun.position.set(3, 4, 5);
scene.add(sun, new THREE.HemisphereLight(0xbfd8ff, 0x402818, 1));

function fit() {
  camera.aspect = window.innerWidth / window.innerHeight;
  camera.updateProjectionMatrix();
  renderer.setPixelRatio(window.devicePixelRatio);
  renderer.setSize(window.innerWidth, window.innerHeight);
}
window.addEventListener('resize', fit);
fit();

const controls = new OrbitControls(camera, renderer.domElement);
renderer.setAnimationLoop(() => {
  controls.update();
  renderer.render(scene, camera);
});
