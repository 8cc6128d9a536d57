const contents = async (path: string) => {
  console.log(`reading ${path}`)
  return ["docs", "music", "todo.txt"]
}

const countHome = contents("home").then((entries) => entries.length)

console.log("starting")
const first = await countHome
const second = await countHome
console.log(first + second)
