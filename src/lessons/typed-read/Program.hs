import Control.Monad (mfilter, unless)
import Data.Char (isSpace)
import Demo (withTree)
import Numeric.Natural (Natural)
import Text.Read (readMaybe)

newtype NoParse = NoParse { message :: String }

type Vertex = Natural

type Edges = [[Vertex]]

type Faces = [[Vertex]]

euler :: FilePath -> String -> Either NoParse Int
euler file text = do
  vertices <- readLine 1 "a number of vertices" (>= 0)
  edges <- readLine 2 "a list of edges" $
    \edges -> all ((== 2) . length) (edges :: Edges)
  faces <- readLine 3 "a list of faces" $
    \faces -> all ((>= 3) . length) (faces :: Faces)
  unless (all isSpace (concat (drop 3 (lines text)))) $
    Left (NoParse (file ++ ": text after line 3"))
  pure (vertices - length edges + length faces)
  where
    line n = (lines text ++ repeat "") !! (n - 1)
    readLine :: Read a =>
      Int -> String -> (a -> Bool) -> Either NoParse a
    readLine n wanted valid =
      case mfilter valid (readMaybe (line n)) of
        Just value -> Right value
        Nothing -> Left . NoParse $
          file ++ ": line " ++ show n ++ " is not " ++ wanted

report :: FilePath -> IO ()
report file = do
  text <- readFile file
  putStrLn $
    either message (\n -> file ++ ": " ++ show n) (euler file text)

demo :: IO ()
demo = withTree samples $ mapM_ (report . fst) samples

-- Set-up
-- A hexagon cut into six triangles, and two files that are not shapes.
samples :: [(FilePath, String)]
samples =
  [ ("hexagon.txt", unlines ["7", edges, faces])
  , ("flat.txt", "3\n[0,1,1,2,2,0]\n[[0,1,2]]\n")
  , ("short.txt", "2\n[[0,1]]\n")
  ]
  where
    edges = "[[0,1],[1,2],[2,3],[3,4],[4,5],[5,0],[6,0],[6,1],[6,2],[6,3],[6,4],[6,5]]"
    faces = "[[6,0,1],[6,1,2],[6,2,3],[6,3,4],[6,4,5],[6,5,0]]"

main :: IO ()
main = demo
