import Control.Monad.Trans.Writer

double :: Int -> WriterT [String] IO Int
double n = 2 * n <$ tell ["had " ++ show n]

-- A call to runWriterT is missing.
main :: IO Int
main = double 3
