import Control.Monad.Writer
import Demo (contents, example, withTree)

type Counts = WriterT [(FilePath, Int)] IO

countDir :: FilePath -> Counts ()
countDir path = do
  entries <- lift (contents path)
  tell [(path, length entries)]

main :: IO ()
main = withTree example $ do
  let program = mapM_ countDir ["example", "example/A"]
  print =<< execWriterT program
  print =<< execWriterT program
