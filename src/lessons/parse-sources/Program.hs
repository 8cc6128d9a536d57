import Control.Monad (forM_, unless)
import Control.Monad.Catch (Exception, catch, throwM)
import qualified Data.ByteString.Char8 as Bytes
import Data.List (sort)
import Demo (withTree)
import Pipes
import qualified Pipes.Prelude as Pipes
import Pipes.Safe (SafeT, runSafeT)
import qualified Pipes.Safe.Prelude as Safe
import System.Directory (getPermissions, listDirectory, readable)
import System.FilePath
import System.IO
import System.Posix (getSymbolicLinkStatus, isDirectory, isRegularFile)

contentsRecursive :: FilePath -> Producer FilePath IO ()
contentsRecursive directory = do
  names <- lift (listDirectory directory)
  forM_ (map (directory </>) (sort names)) $ \path -> do
    status <- lift (getSymbolicLinkStatus path)
    if isDirectory status
      then contentsRecursive path
      else each [path | isRegularFile status]

sources :: FilePath -> Producer FilePath IO ()
sources root = contentsRecursive root
  >-> Pipes.filter ((== ".java") . takeExtension)
  >-> Pipes.filter ((/= "Generated.java") . takeFileName)
  >-> Pipes.filterM canRead

canRead :: FilePath -> IO Bool
canRead path = do
  allowed <- readable <$> getPermissions path
  unless allowed (putStrLn (path ++ ": cannot be read"))
  pure allowed

chunks :: Int -> FilePath -> Producer String (SafeT IO) ()
chunks size path = Safe.withFile path ReadMode $ \handle ->
  Pipes.repeatM (liftIO (Bytes.unpack <$> Bytes.hGet handle size))
    >-> Pipes.takeWhile (not . null)

newtype Unbalanced = Unbalanced String deriving Show
instance Exception Unbalanced

step :: (Int, Int) -> Char -> SafeT IO (Int, Int)
step (open, blocks) '{' = pure (open + 1, blocks + 1)
step (0, _) '}' = throwM (Unbalanced "a brace closes nothing")
step (open, blocks) '}' = pure (open - 1, blocks)
step state _ = pure state

parse :: Producer String (SafeT IO) () -> SafeT IO Int
parse input = do
  (open, blocks) <-
    Pipes.foldM step (pure (0, 0)) pure (input >-> Pipes.concat)
  if open == 0
    then pure blocks
    else throwM (Unbalanced "a brace is not closed")

describe :: String -> SafeT IO Int -> IO ()
describe title parser = do
  result <- ((++ " blocks") . show <$> runSafeT parser)
    `catch` \(Unbalanced message) -> pure message
  putStrLn (title ++ ": " ++ result)

report :: Int -> FilePath -> IO ()
report size root = runEffect . for (sources root) $ \path -> lift $ do
  let input = chunks size path
  describe path (parse input)
  describe "  each chunk alone" $
    Pipes.sum (input >-> Pipes.mapM (parse . yield))

demo :: IO ()
demo = withTree project (report 16 "src")

-- Set-up
project :: [(FilePath, String)]
project =
  [ ("src/App.java", "class App { void run() { } }"), ("src/Generated.java", "{")
  , ("src/notes.txt", "{"), ("src/util/Typo.java", "class T { } }") ]

main :: IO ()
main = demo
