import Control.Monad (ap, liftM)

newtype WriterT m a = WriterT (m (a, [String]))

tell :: Monad m => String -> WriterT m ()
tell entry = WriterT (pure ((), [entry]))

runWriterT :: WriterT m a -> m (a, [String])
runWriterT (WriterT action) = action

-- Each transformer needs these instances. A service needs none.
instance Monad m => Functor (WriterT m) where
  fmap = liftM
instance Monad m => Applicative (WriterT m) where
  pure a = WriterT (pure (a, []))
  (<*>) = ap
instance Monad m => Monad (WriterT m) where
  first >>= next = WriterT $ do
    (a, before) <- runWriterT first
    (b, after) <- runWriterT (next a)
    pure (b, before ++ after)

lift :: Monad m => m a -> WriterT m a
lift action = WriterT (fmap (\a -> (a, [])) action)

double :: Int -> WriterT IO Int
double n = do
  lift (putStrLn ("doubling " ++ show n))
  tell ("had " ++ show n)
  pure (2 * n)

main :: IO ()
main = do
  (result, entries) <- runWriterT (double 3 >>= double)
  putStrLn ("result: " ++ show result)
  putStrLn ("log: " ++ show entries)
