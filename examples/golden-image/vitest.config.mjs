// The defaults will do. This file only keeps vitest from using the repository's own settings.
export default {};
