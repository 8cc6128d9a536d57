import Control.Monad.Writer
import Demo (example, withTree)
import System.Directory (listDirectory)

type Count = (FilePath, Int)

type Counts = WriterT [Count] IO

countDir :: FilePath -> Counts ()
countDir path = do
  names <- lift (listDirectory path)
  tell [(path, length names)]

report :: [FilePath] -> IO ()
report paths = do
  let program = mapM_ countDir paths
  print =<< execWriterT program
  print =<< execWriterT program

demo :: IO ()
demo = withTree example (report ["example", "example/A"])

-- Set-up
main :: IO ()
main = demo
