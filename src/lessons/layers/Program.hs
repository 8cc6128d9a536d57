{-# LANGUAGE FlexibleContexts, GeneralizedNewtypeDeriving #-}
import Control.Monad.Except
import Control.Monad.Reader
import Data.List (nub, stripPrefix)
import Data.Maybe (mapMaybe)
import Demo (denied, example, explain)
import System.Directory (doesDirectoryExist, listDirectory)
import System.Environment (getArgs)
import System.FilePath

class MonadError IOError m => MonadFiles m where
  -- Lists a directory: each name, and whether it is a directory.
  entries :: FilePath -> m [(String, Bool)]

countFiles :: MonadFiles m => FilePath -> m Int
countFiles path = do
  found <- entries path
  fmap sum . forM found $ \(name, directory) ->
    if directory then countFiles (path </> name) else pure 1

instance MonadFiles IO where
  entries path = do
    names <- listDirectory path
    zip names <$> mapM (doesDirectoryExist . (path </>)) names

newtype Memory a = Memory (ReaderT [FilePath] (Either IOError) a)
  deriving (Functor, Applicative, Monad, MonadError IOError)
instance MonadFiles Memory where
  entries path = Memory . asks $
    nub . map top . mapMaybe (stripPrefix (path ++ "/"))
    where top below = not . null <$> break (== '/') below
inMemory :: [FilePath] -> Memory a -> IO a
inMemory files (Memory action) = liftEither (runReaderT action files)

newtype Denying m a = Denying (ReaderT String m a)
  deriving (Functor, Applicative, Monad, MonadError e)
instance MonadFiles m => MonadFiles (Denying m) where
  entries path = Denying $ do
    name <- ask
    if takeFileName path == name
      then throwError (denied path)
      else lift (entries path)
denying :: String -> Denying m a -> m a
denying name (Denying action) = runReaderT action name

report :: String -> IO Int -> IO ()
report title count = do
  outcome <- ((++ " files") . show <$> count)
    `catchError` (pure . explain)
  putStrLn (title ++ ": " ++ outcome)

onDisk :: FilePath -> IO ()
onDisk root = do
  report "on the disk" (countFiles root)
  report "denying .git" (denying ".git" (countFiles root))

demo :: IO ()
demo = do
  let files = map fst example
  report "in memory" $ inMemory files (countFiles "example")
  report "denying B" $
    inMemory files (denying "B" (countFiles "example"))

-- Set-up
main :: IO ()
main = do
  roots <- getArgs
  if null roots then demo else mapM_ onDisk roots
