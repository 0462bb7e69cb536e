// engines.mjs NAME FOLDER: an engine fills the window with FOLDER/picture.png, and prints the input that its own API reports.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import draco3d from 'draco3d';
import { openCanvas } from '../../../dist/webgpu/index.js';

const LIBS = join(import.meta.dirname, '../../../node_modules/three/examples/jsm/libs');
const [name, folder] = process.argv.slice(2);
process.chdir(folder);
const key = (isW) => isW && console.log('key');
const pointer = (x, y) => console.log('pointer', Math.round(x), Math.round(y));

async function dracoSquare() {
  const draco = await draco3d.createEncoderModule();
  const [builder, mesh, bytes] = [new draco.MeshBuilder(), new draco.Mesh(), new draco.DracoInt8Array()];
  builder.AddFacesToMesh(mesh, 2, Uint32Array.of(0, 2, 1, 1, 2, 3));
  builder.AddFloatAttributeToMesh(
    mesh,
    draco.POSITION,
    4,
    3,
    Float32Array.of(-1, 1, 0, 1, 1, 0, -1, -1, 0, 1, -1, 0),
  );
  builder.AddFloatAttributeToMesh(mesh, draco.TEX_COORD, 4, 2, Float32Array.of(0, 0, 1, 0, 0, 1, 1, 1));
  const length = new draco.Encoder().EncodeMeshToDracoBuffer(mesh, bytes);
  return Int8Array.from({ length }, (_, at) => bytes.GetValue(at));
}

/** The picture's quarters, in UASTC blocks that each have one colour. */
async function ktx2Picture() {
  for (const name of ['draco', 'basis']) cpSync(join(LIBS, name), name, { recursive: true });
  const ktx = await import(join(LIBS, 'ktx-parse.module.js'));
  const blocks = BigUint64Array.from({ length: 32 }, (_, at) => {
    const quarter = ((at >> 2) & 1) + 2 * (at >> 4);
    return at % 2 ? 0n : 0x17n | ([0xff0000ffn, 0xff00ff00n, 0xffff0000n, 0xff00ffffn][quarter] << 5n);
  });
  const file = Object.assign(ktx.createDefaultContainer(), {
    pixelWidth: 16,
    pixelHeight: 16,
    levelCount: 1,
  });
  file.levels = [{ levelData: new Uint8Array(blocks.buffer), uncompressedByteLength: 256 }];
  const samples = [
    {
      bitOffset: 0,
      bitLength: 127,
      channelType: 0,
      samplePosition: [0, 0, 0, 0],
      sampleLower: 0,
      sampleUpper: 2 ** 32 - 1,
    },
  ];
  Object.assign(file.dataFormatDescriptor[0], {
    colorModel: ktx.KHR_DF_MODEL_UASTC,
    texelBlockDimension: [3, 3, 0, 0],
    bytesPlane: [16, 0, 0, 0, 0, 0, 0, 0],
    samples,
  });
  return ktx.write(file);
}

async function three(load) {
  const THREE = await import('three/webgpu');
  const { FlyControls } = await import('three/addons/controls/FlyControls.js');
  const { DragControls } = await import('three/addons/controls/DragControls.js');
  const renderer = await new THREE.WebGPURenderer({ canvas }).init();
  const [geometry, map] = await load(THREE, renderer);
  const mesh = new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ map }));
  const scene = new THREE.Scene().add(mesh);
  const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
  const drag = new DragControls([mesh], camera, canvas);
  drag.addEventListener('dragstart', () =>
    pointer(64 + 64 * drag.raycaster.ray.origin.x, 64 - 64 * drag.raycaster.ray.origin.y),
  );
  const flier = new THREE.Object3D();
  const fly = new FlyControls(flier, canvas);
  renderer.setAnimationLoop(() => {
    fly.update(1);
    key(flier.position.lengthSq() > 0);
    flier.position.set(0, 0, 0);
    renderer.render(scene, camera);
  });
}

const ENGINES = {
  three: () =>
    three(async (THREE) => [
      new THREE.PlaneGeometry(2, 2),
      await new THREE.TextureLoader().loadAsync('picture.png'),
    ]),

  'three with Draco and KTX2': () =>
    three(async (_, renderer) => {
      const { DRACOLoader } = await import('three/addons/loaders/DRACOLoader.js');
      const { KTX2Loader } = await import('three/addons/loaders/KTX2Loader.js');
      writeFileSync('picture.ktx2', await ktx2Picture());
      return await Promise.all([
        new DRACOLoader().setDecoderPath('/draco/').loadAsync('square.drc'),
        new KTX2Loader().setTranscoderPath('/basis/').detectSupport(renderer).loadAsync('picture.ktx2'),
      ]);
    }),

  async Babylon() {
    const B = await import('@babylonjs/core/index.js');
    const engine = new B.WebGPUEngine(canvas);
    await engine.initAsync();
    const scene = new B.Scene(engine);
    new B.FreeCamera('camera', new B.Vector3(0, 0, -2.4), scene);
    const emissiveTexture = new B.Texture('picture.png', scene);
    B.MeshBuilder.CreatePlane('plane', { size: 2 }).material = Object.assign(new B.StandardMaterial('m'), {
      disableLighting: true,
      emissiveTexture,
    });
    scene.onKeyboardObservable.add(({ event }) => key(event.key === 'w'));
    scene.onPointerDown = () => pointer(scene.pointerX, scene.pointerY);
    engine.runRenderLoop(() => scene.render());
  },

  async Pixi() {
    const PIXI = await import('pixi.js');
    const app = new PIXI.Application();
    await app.init({ preference: 'webgpu', resizeTo: window });
    document.body.appendChild(app.canvas);
    const sprite = app.stage.addChild(
      new PIXI.Sprite({
        texture: await PIXI.Assets.load('picture.png'),
        width: 128,
        height: 128,
        eventMode: 'static',
      }),
    );
    app.renderer.on('resize', (width, height) => sprite.setSize(width, height));
    app.stage.addChild(new PIXI.Text({ text: 'Hi', style: { fontSize: 12 } }));
    sprite.on('pointerdown', ({ global }) => pointer(global.x, global.y));
    // It has no keyboard of its own.
    window.addEventListener('keydown', ({ code }) => key(code === 'KeyW'));
  },

  async PlayCanvas() {
    const pc = await import('playcanvas');
    const graphicsDevice = await pc.createGraphicsDevice(canvas, { deviceTypes: ['webgpu'] });
    const app = new pc.Application(canvas, {
      graphicsDevice,
      keyboard: new pc.Keyboard(window),
      mouse: new pc.Mouse(canvas),
    });
    const asset = await new Promise((resolve, reject) =>
      app.assets.loadFromUrl('picture.png', 'texture', (error, loaded) =>
        error ? reject(error) : resolve(loaded),
      ),
    );
    const material = Object.assign(new pc.StandardMaterial(), {
      useLighting: false,
      useTonemap: false,
      diffuse: pc.Color.BLACK,
      emissive: pc.Color.WHITE,
      emissiveMap: asset.resource,
    });
    material.update();
    const [camera, plane] = [new pc.Entity(), new pc.Entity()];
    camera.addComponent('camera', { projection: pc.PROJECTION_ORTHOGRAPHIC, orthoHeight: 0.5 });
    camera.setPosition(0, 0, 1);
    plane.addComponent('render', { type: 'plane', material });
    plane.setEulerAngles(90, 0, 0);
    for (const entity of [camera, plane]) app.root.addChild(entity);
    app.keyboard.on('keydown', (event) => key(event.key === pc.KEY_W));
    app.mouse.on('mousedown', ({ x, y }) => pointer(x, y));
    app.start();
  },
};

writeFileSync('square.drc', await dracoSquare());
const canvas = await openCanvas({ title: 'Engine', width: 128, height: 128, globals: true });
canvas.addEventListener('close', () => console.log('by', canvas.transport));
await ENGINES[name]();
