import Control.Exception (catchJust)
import Control.Monad (guard)
import Data.Maybe (fromMaybe)
import Demo (explain, withTree)
import GHC.IO.Exception (IOErrorType (InvalidArgument))
import System.IO
import System.IO.Error

firstLine :: FilePath -> IO (Maybe String)
firstLine path = withFile path ReadMode $ \handle -> do
  hSetEncoding handle utf8
  empty <- hIsEOF handle
  if empty then pure Nothing else Just <$> hGetLine handle

describe :: FilePath -> IO String
describe path =
  catchJust (guard . (== InvalidArgument) . ioeGetErrorType)
    (fromMaybe "(empty)" <$> firstLine path)
    (\_ -> pure "(not UTF-8 text)")

report :: FilePath -> IO ()
report path = do
  result <- tryIOError (describe path)
  putStrLn (either explain ((path ++ ": ") ++) result)

demo :: IO ()
demo = withTree files $
  mapM_ report ["a.txt", "b.png", "c.txt", "missing.txt"]

-- Set-up
files :: [(FilePath, String)]
files = [("a.txt", "one\ntwo\n"), ("b.png", "\137PNG\0\0"), ("c.txt", "")]

main :: IO ()
main = demo
