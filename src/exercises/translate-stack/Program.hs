import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.Writer

data Config = Config { maxDepth :: Int }

data TooDeep = TooDeep

type Count = (FilePath, Int)

type Scan =
  ReaderT Config
    (ExceptT TooDeep
      (WriterT [Count] IO))
    Bool

-- Set-up
main :: IO ()
main = pure ()
