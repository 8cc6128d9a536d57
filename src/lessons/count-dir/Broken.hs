import Control.Monad.Writer

countDir :: FilePath -> WriterT [(FilePath, Int)] IO ()
countDir path = tell [(path, 0)]

-- Nothing collects the log: execWriterT is missing.
main :: IO ()
main = countDir "example"
