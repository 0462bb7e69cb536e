// The app under test, as a page would have it: a turning cube that goes orange when it is clicked.
export async function startScene(canvas) {
  const THREE = await import('three/webgpu');
  const renderer = new THREE.WebGPURenderer({ canvas });
  const camera = new THREE.PerspectiveCamera(40, canvas.width / canvas.height);
  camera.position.z = 4;
  const cube = new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshBasicMaterial({ color: 'dodgerblue' }));
  cube.position.x = 1;
  const scene = new THREE.Scene().add(cube);
  scene.background = new THREE.Color('black');

  canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) => {
    const ray = new THREE.Raycaster();
    ray.setFromCamera(
      { x: (2 * offsetX) / canvas.clientWidth - 1, y: 1 - (2 * offsetY) / canvas.clientHeight },
      camera,
    );
    if (ray.intersectObject(cube).length > 0) cube.material.color.set('orange');
  });
  await renderer.setAnimationLoop((ms) => {
    cube.rotation.set(ms / 1000, ms / 700, 0);
    renderer.render(scene, camera);
  });
  return renderer;
}
