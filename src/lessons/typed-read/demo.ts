const edges = "[[0,1],[1,2],[2,3],[3,4],[4,5],[5,0],[6,0],[6,1],[6,2],[6,3],[6,4],[6,5]]"
const faces = "[[6,0,1],[6,1,2],[6,2,3],[6,3,4],[6,4,5],[6,5,0]]"

/** A hexagon cut into six triangles, and two files that are not shapes. */
export const samples: Record<string, string> = {
  "hexagon.txt": `7\n${edges}\n${faces}\n`,
  "flat.txt": "3\n[0,1,1,2,2,0]\n[[0,1,2]]\n",
  "short.txt": "2\n[[0,1]]\n"
}
