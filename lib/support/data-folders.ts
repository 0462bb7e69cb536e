/** The XDG_DATA_DIRS with which the Vulkan loader also finds the implicit layers in `folder`. */
export function dataFoldersWith(folder: string): string {
  const given = process.env.XDG_DATA_DIRS ?? '';
  return `${given === '' ? '/usr/local/share:/usr/share' : given}:${folder}`;
}
