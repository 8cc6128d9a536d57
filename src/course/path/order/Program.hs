{-# LANGUAGE ConstraintKinds, FlexibleContexts #-}
import Control.Monad.Except
import Control.Monad.State
import Control.Monad.Writer
import Data.Function ((&))
import Helpers (Count, contents, isDirectory, onDisk)

data TooMany = TooMany deriving Show

type App m =
  (MonadError TooMany m, MonadState Int m,
   MonadWriter [Count] m, MonadIO m)

loop :: App m => FilePath -> m ()
loop path = do
  entries <- liftIO (contents path)
  tell [(path, length entries)]
  modify (+ length entries)
  total <- get
  when (total > 5) (throwError TooMany)
  forM_ entries $ \entry -> do
    directory <- liftIO (isDirectory entry)
    when directory (loop entry)

handled :: IO ((Either TooMany (), Int), [Count])
handled = loop "home" & runExceptT & flip runStateT 0 & runWriterT

main :: IO ()
main = onDisk (handled >>= print)
