{-# LANGUAGE FlexibleContexts #-}
-- | Reads a file with one program on each line, and runs them with mtl. It prints three results for each: under
-- WriterT over Except, under ExceptT over Writer, and under the latter with a censor that also rewrites on failure.
import Control.Monad.Except
import Control.Monad.Writer
import System.Environment (getArgs)

data Rewrite = Reverse | Evens | Double | Mark deriving Read

data Program
  = Tell Int | Throw Int | Then Program Program | Catch Program Program
  | Listen Program | Censor Rewrite Program | Pass Rewrite Program
  deriving Read

rewrite :: Rewrite -> [Int] -> [Int]
rewrite Reverse = reverse
rewrite Evens = filter even
rewrite Double = map (* 2)
rewrite Mark = (0 :)

run :: (MonadWriter [Int] m, MonadError Int m) => (([Int] -> [Int]) -> m Int -> m Int) -> Program -> m Int
run censoring = go
  where
    go (Tell n) = n <$ tell [n]
    go (Throw n) = throwError n
    go (Then a b) = (+) <$> go a <*> go b
    go (Catch a b) = go a `catchError` \e -> (+ e) <$> go b
    go (Listen a) = (\(x, heard) -> x + sum (zipWith (*) [1 ..] heard)) <$> listen (go a)
    go (Censor f a) = censoring (rewrite f) (go a)
    go (Pass f a) = pass ((\x -> (x, rewrite f)) <$> go a)

main :: IO ()
main = do
  [file] <- getArgs
  programs <- map read . lines <$> readFile file
  forM_ programs $ \program -> do
    print (runExcept (runWriterT (run censor program)))
    print (runWriter (runExceptT (run censor program)))
    print (runWriter (runExceptT (run (mapExceptT . censor) program)))
