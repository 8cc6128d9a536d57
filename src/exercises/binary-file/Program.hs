import Cases
import Control.Exception (catchJust)
import Control.Monad (guard)
import GHC.IO.Exception
import System.IO (readFile')

preview :: FilePath -> IO String
preview path =
  catchJust notText (readFile' path) (\_ -> pure "(binary)")

notText :: IOException -> Maybe ()
notText problem = guard (ioe_type problem == InvalidArgument)

-- Set-up
main :: IO ()
main = onEachTree (const (preview "home/notes.txt"))
